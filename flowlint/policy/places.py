"""The values of `[ports]`: selectors, alone or narrowed by a table."""

from __future__ import annotations

from flowlint.policy.document import Node, listed, optional
from flowlint.policy.model import Place
from flowlint.policy.operands import read_conditions
from flowlint.policy.selectors import parse_selector

_KEYS = (
    "at",
    "when",
    "certainly",
    "unless",
    "except",
    "except-keys",
    "item",
    "text",
    "minor",
    "whole",
)


def read_places(port: Node) -> list[Place]:
    places = []
    for node in port.items():
        if isinstance(node.value, str):
            places.append(Place(node.parse(parse_selector)))
        elif isinstance(node.value, dict):
            places += _narrowed_places(node)
        else:
            raise node.type_error("a selector in quotes or a table with `at`")
    return places


def _narrowed_places(table: Node) -> list[Place]:
    fields = table.fields(_KEYS, "in a place")
    if "at" not in fields:
        raise table.error("a place that is a table needs `at`, its selector")
    when = read_conditions(fields, "when")
    unless = read_conditions(fields, "unless")
    excluded = tuple(
        node.expect(str).removeprefix("builtins.") for node in listed(fields, "except")
    )
    certainly = read_conditions(fields, "certainly")
    is_key = "item" in fields and isinstance(fields["item"].value, str)
    item = fields["item"].expect(str) if is_key else optional(fields, "item", int)
    as_text = bool(optional(fields, "text", bool))
    is_minor = bool(optional(fields, "minor", bool))
    keys = tuple(node.expect(str) for node in listed(fields, "except-keys"))
    is_whole = bool(optional(fields, "whole", bool))
    narrowing = when, unless, excluded, item, certainly, as_text, is_minor, keys, is_whole
    return [Place(node.parse(parse_selector), *narrowing) for node in fields["at"].some_items()]
