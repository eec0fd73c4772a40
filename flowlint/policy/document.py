"""TOML values that know where they were written, and that check their own types."""

from __future__ import annotations

from collections.abc import Callable, Collection
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar

from flowlint.policy.decoding import parse_toml
from flowlint.policy.errors import PolicyError, quoted, suggestion
from flowlint.policy.model import Position

if TYPE_CHECKING:
    from flowlint.policy.layout import Keys, Layout

T = TypeVar("T")

SETTINGS = ("presets", "roots", "exclude", "ignore", "disable", "thorough")
SECTIONS = ("interfaces", "ports", "declassify", "models")
MISPLACED_SETTING = "is a setting of the whole policy; move it above the first table"

_TYPE_NAMES = {
    str: "a string",
    bool: "true or false",
    int: "a whole number",
    float: "a decimal number",
    list: "a list",
    dict: "a table",
}


class Document:
    """One TOML file. In a file that flowlint ships, lines are worked out only for an error."""

    def __init__(
        self, text: str, path: str, *, preset: str | None = None, shipped: bool = False
    ) -> None:
        self.text = text
        self.path = path
        self.preset = preset
        self.only_position = Position(path, 0, preset) if shipped or preset else None

    def parse(self) -> Node:
        return Node(parse_toml(self.text, self.path), (), self)

    @cached_property
    def layout(self) -> Layout:
        from flowlint.policy.layout import Layout

        return Layout(self.text)


class Node:
    """A value of a document."""

    __slots__ = ("document", "keys", "value")

    def __init__(self, value: Any, keys: Keys, document: Document) -> None:
        self.value = value
        self.keys = keys
        self.document = document

    @property
    def position(self) -> Position:
        document = self.document
        return document.only_position or Position(document.path, document.layout.line_of(self.keys))

    @property
    def key(self) -> str:
        """The nearest key above the value, as it was written."""
        return next((key for key in reversed(self.keys) if isinstance(key, str)), "")

    def error(self, cause: str) -> PolicyError:
        return PolicyError(self.document.path, self.document.layout.line_of(self.keys), cause)

    def type_error(self, wanted: str) -> PolicyError:
        subject = "each item of " if isinstance(self.keys[-1], int) else ""
        found = _TYPE_NAMES.get(type(self.value), "a date or time")
        return self.error(f"{subject}{quoted(self.key)} must be {wanted}, not {found}")

    def expect(self, kind: type[T]) -> T:
        if type(self.value) is not kind:
            raise self.type_error(_TYPE_NAMES[kind])
        return self.value

    def parse(self, parser: Callable[[str, Position], T]) -> T:
        """Give this string to a parser, and place its error on the exact line."""
        text = self.expect(str)
        try:
            return parser(text, self.position)
        except PolicyError as error:
            raise self.error(error.cause) from None

    def items(self) -> list[Node]:
        """The items of a list. Any other value stands for a list of one."""
        if type(self.value) is not list:
            return [self]
        keys, document = self.keys, self.document
        return [Node(item, (*keys, index), document) for index, item in enumerate(self.value)]

    def some_items(self) -> list[Node]:
        """The same, where an empty list would silently turn something off."""
        if self.value == []:
            raise self.error(f"{quoted(self.key)} is empty; fill it in or leave it out")
        return self.items()

    def words(self) -> list[Node]:
        """The strings of a list of names, in which commas also separate names."""
        return [
            Node(word.strip(), item.keys, self.document)
            for item in self.items()
            for word in item.expect(str).split(",")
        ]

    def entries(self) -> dict[str, Node]:
        """A table whose keys the user chooses."""
        table: dict[str, Any] = self.expect(dict)
        return {key: Node(value, (*self.keys, key), self.document) for key, value in table.items()}

    def fields(self, known: Collection[str], where: str) -> dict[str, Node]:
        """A table whose keys are among `known`. Underscores may stand for their hyphens."""
        fields: dict[str, Node] = {}
        for written, node in self.entries().items():
            key = written.replace("_", "-")
            if key not in known:
                # TOML puts a key that follows a header into that table, which is easy to overlook.
                if key in SETTINGS and self.document.layout.has_header(self.keys):
                    raise node.error(f"{quoted(written)} {MISPLACED_SETTING}")
                raise node.error(f"unknown key {quoted(written)} {where}{suggestion(key, known)}")
            if key in fields:
                first = quoted(fields[key].key)
                raise node.error(f"{first} and {quoted(written)} are the same key; keep one")
            fields[key] = node
        return fields


def optional(fields: dict[str, Node], key: str, kind: type[T]) -> T | None:
    return fields[key].expect(kind) if key in fields else None


def listed(fields: dict[str, Node], key: str) -> list[Node]:
    return fields[key].items() if key in fields else []


def words(fields: dict[str, Node], key: str) -> list[Node]:
    return fields[key].words() if key in fields else []
