"""`[[declassify]]` tables."""

from __future__ import annotations

import re
from collections.abc import Container
from typing import Literal

from flowlint.policy.arrows import parse_port_name
from flowlint.policy.document import Node, listed, optional, words
from flowlint.policy.errors import quoted
from flowlint.policy.model import EXPRESSION, Declassifier, Selector
from flowlint.policy.operands import read_conditions
from flowlint.policy.places import read_places
from flowlint.policy.selectors import parse_dotted_name, parse_selector

_Kind = Literal["through", "guard", "ensures", "known", "without"]
_KINDS: tuple[_Kind, ...] = ("through", "guard", "ensures", "known", "without")
_KEYS = (
    *_KINDS, "from", "to", "reason", "after", "parts", "when", "unless", "except",
    "not-after", "undone-by", "following", "not-following", "minor", "at",
)  # fmt: skip


def read_declassifier(table: Node, ports: Container[str]) -> Declassifier:
    fields = table.fields(_KEYS, "in [[declassify]]")
    kind = _kind(table, fields)
    given = fields[kind].some_items()
    read_selector = _call_or_key if kind == "through" else _checked_argument
    # A port that does not exist is a finding, which should stand where that port is written.
    unknown = (n for n in words(fields, "from") + words(fields, "to") if n.value not in ports)
    return Declassifier(
        kind=kind,
        position=next(unknown, table).position,
        selectors=() if kind == "without" else tuple(map(read_selector, given)),
        substrings=tuple(map(_substring, given)) if kind == "without" else (),
        excluded=tuple(node.expect(str) for node in listed(fields, "except")),
        parts=tuple(node.parse(parse_dotted_name) for node in words(fields, "parts")),
        after=tuple(map(_call, listed(fields, "after"))),
        not_after=tuple(map(_call, listed(fields, "not-after"))),
        undone_by=tuple(map(_call, listed(fields, "undone-by"))),
        following=tuple(map(_text_before, listed(fields, "following"))),
        not_following=tuple(map(_text_before, listed(fields, "not-following"))),
        when=read_conditions(fields, "when"),
        unless=read_conditions(fields, "unless"),
        sources=_ports(fields.get("from")),
        targets=_ports(fields.get("to")),
        reason=optional(fields, "reason", str),
        is_minor=bool(optional(fields, "minor", bool)),
        at=tuple(read_places(fields["at"])) if "at" in fields else (),
    )


def _kind(table: Node, fields: dict[str, Node]) -> _Kind:
    kinds = [kind for key in fields for kind in _KINDS if kind == key]
    if not kinds:
        raise table.error(f"[[declassify]] needs one of {', '.join(map(quoted, _KINDS))}")
    if len(kinds) > 1:
        cause = f"`{kinds[0]}` and `{kinds[1]}` each need a [[declassify]] of their own"
        raise fields[kinds[1]].error(cause)
    if "parts" in fields and kinds[0] != "known":
        raise fields["parts"].error("`parts` goes only with `known`")
    if "at" in fields and not optional(fields, "minor", bool):
        raise fields["at"].error("`at` goes only with `minor = true`")
    for key in ("when", "unless", "except"):
        if key in fields and kinds[0] == "without":
            raise fields[key].error(f"`{key}` tests a call, and `without` names none")
    return kinds[0]


def _call(node: Node) -> Selector:
    selector = node.parse(parse_selector)
    if selector.kind in ("item", "raise"):
        raise node.error(f"`{node.key}` needs a function, and {quoted(selector.text)} is not one")
    return selector


def _call_or_key(node: Node) -> Selector:
    selector = node.parse(parse_selector)
    is_plain_key = selector.pattern == "*" and "*" not in str(selector.key)
    return selector if selector.kind == "item" and is_plain_key else _call(node)


def _checked_argument(node: Node) -> Selector:
    selector = node.parse(parse_selector)
    if selector.kind == "name":
        return selector._replace(kind="parameter", arguments=(0,))
    if selector.kind != "parameter":
        raise node.error(
            f"`{node.key}` needs the argument that is checked, as in "
            f"{quoted(selector.pattern + '(0)')} or {quoted(selector.pattern + '(self)')}"
        )
    return selector


def _text_before(node: Node) -> str:
    pattern = node.expect(str)
    if pattern.startswith(EXPRESSION):
        try:
            re.compile(pattern.removeprefix(EXPRESSION))
        except (re.error, OverflowError, RecursionError) as error:
            raise node.error(f"{quoted(pattern)} is no regular expression: {error}") from None
    return pattern


def _substring(node: Node) -> str:
    if not (substring := node.expect(str)):
        raise node.error("`without` cannot hold an empty string")
    return substring


def _ports(node: Node | None) -> frozenset[str] | None:
    if node is None:
        return None
    node.some_items()
    return frozenset(word.parse(parse_port_name) for word in node.words())
