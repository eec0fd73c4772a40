"""Interfaces and lattices, written as lines of a policy."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Sequence

from flowlint.theory import FlowRelation, Interface

_WIDTH = 100


def key_lines(key: str, items: Sequence[str]) -> list[str]:
    one_line = f"{key} = [{', '.join(map(_string, items))}]"
    if len(one_line) <= _WIDTH:
        return [one_line]
    return [f"{key} = [", *(f"    {_string(item)}," for item in items), "]"]


def can_flow_chains(relation: FlowRelation) -> list[str]:
    """Chains whose closure is the relation. Ports that share a label make a ring."""
    groups = relation.groups()
    group_of = {port: group for group in groups for port in group}
    upward = [
        (source, target)
        for lower, upper in relation.steps()
        if group_of[lower] is not group_of[upper]
        for source in group_of[lower]
        for target in group_of[upper]
    ]
    rings = [" -> ".join((*group, group[0])) for group in groups if len(group) > 1]
    return _rules(upward, "->") + rings


def interface_table(
    interface: Interface, parts: Sequence[str], *, prefix: str, implicit: bool
) -> str:
    """`prefix` is what comes before `interfaces` in the header."""
    name = interface.name
    key = name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _string(name)
    lines = [f"[{prefix}interfaces.{key}]"]
    lines += [f"# {line}" for line in key_lines("parts", parts)]
    lines += key_lines("inputs", sorted(interface.inputs))
    lines += key_lines("outputs", sorted(interface.outputs))
    for key, pairs in (
        ("assume", interface.assume),
        ("guarantee", interface.guarantee),
        ("property", interface.properties),
    ):
        lines += key_lines(key, _rules(pairs, "-/->")) if pairs else []
    return "\n".join(lines if implicit else [*lines, "implicit = false"])


def _rules(pairs: Iterable[tuple[str, str]], arrow: str) -> list[str]:
    """Sources that have the same targets share a rule."""
    targets: dict[str, list[str]] = {}
    for source, target in pairs:
        targets.setdefault(source, []).append(target)
    sources: dict[str, list[str]] = {}
    for source in sorted(targets):
        sources.setdefault(", ".join(sorted(targets[source])), []).append(source)
    return [f"{', '.join(left)} {arrow} {right}" for right, left in sources.items()]


def _string(text: str) -> str:
    """Names are printable, and for such text a JSON string is a TOML string too."""
    return json.dumps(text, ensure_ascii=False)
