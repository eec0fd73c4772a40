"""One `[interfaces.NAME]` table as it is written, before its defaults are known."""

from __future__ import annotations

import re
from itertools import pairwise
from typing import NamedTuple

from flowlint.policy.arrows import parse_chain, parse_no_flows, parse_port_name
from flowlint.policy.document import Node, listed, optional, words
from flowlint.policy.errors import quoted
from flowlint.policy.model import InterfaceDeclaration, NoFlow, Pair
from flowlint.policy.selectors import parse_dotted_name

_KEYS = (
    *("inputs", "outputs", "assume", "guarantee", "property", "can-flow", "assume-can-flow"),
    *("parts", "refines", "module", "implicit", "doubtful", "reason", "cwe"),
)


class Arrow(NamedTuple):
    """One pair of a rule or one step of a chain, and the string that it comes from."""

    source: str
    target: str
    node: Node


class Draft:
    """The parsed keys of an interface."""

    def __init__(self, name: str, table: Node) -> None:
        if not name.strip() or not name.isprintable():
            raise table.error(f"{quoted(name)} cannot name an interface")
        if not isinstance(table.value, dict):
            raise table.error(f"{quoted(name)} must be a table; start one with [interfaces.NAME]")
        self.name = name
        self.table = table
        self.fields = table.fields(_KEYS, f"in interface {quoted(name)}")
        self.mentions: dict[str, Node] = {}  # each port, and the string that first names it
        self.listed: dict[str, dict[str, Node]] = {}  # `inputs` and `outputs`, where given
        self.arrows: dict[str, list[Arrow]] = {}  # by key, where given
        self.chained: set[str] = set()  # the names in `can-flow`
        for key, node in self.fields.items():
            if key in ("inputs", "outputs"):
                self.listed[key] = {word.parse(parse_port_name): word for word in node.words()}
                self.mentions = self.listed[key] | self.mentions
            elif key in ("assume", "guarantee", "property"):
                self.arrows[key] = self._read_no_flows(node)
            elif key in ("can-flow", "assume-can-flow"):
                self.arrows[key] = self._read_chains(node, name_outputs=key == "can-flow")
        self.parts = words(self.fields, "parts")
        self.refines = listed(self.fields, "refines")  # none or one
        if len(self.refines) > 1:
            raise self.refines[1].error("`refines` takes one interface")
        for node in self.refines:
            node.expect(str)

    def targets(self, *keys: str) -> set[str]:
        return {arrow.target for key in keys for arrow in self.arrows.get(key, ())}

    def declare(self, inputs: tuple[str, ...], outputs: tuple[str, ...]) -> InterfaceDeclaration:
        fields = self.fields
        return InterfaceDeclaration(
            name=self.name,
            position=self.table.position,
            inputs=inputs,
            outputs=outputs,
            assume=self._no_flows("assume"),
            guarantee=self._no_flows("guarantee"),
            properties=self._no_flows("property"),
            can_flow=self._steps("can-flow"),
            assume_can_flow=self._steps("assume-can-flow"),
            parts=tuple(node.value for node in self.parts),
            parts_position=fields["parts"].position if self.parts else None,
            refines=self.refines[0].value if self.refines else None,
            refines_position=fields["refines"].position if self.refines else None,
            module=_module(fields["module"]) if "module" in fields else None,
            implicit=optional(fields, "implicit", bool) is not False,
            doubtful=optional(fields, "doubtful", bool) is not False,
            reason=optional(fields, "reason", str),
            cwe=_cwe(fields["cwe"]) if "cwe" in fields else None,
        )

    def _read_no_flows(self, rules: Node) -> list[Arrow]:
        arrows: dict[Pair, Arrow] = {}
        for node in rules.items():
            for source, target, _ in node.parse(parse_no_flows):
                arrows.setdefault((source, target), Arrow(source, target, node))
                self.mentions.setdefault(source, node)
                self.mentions.setdefault(target, node)
        return list(arrows.values())

    def _read_chains(self, chains: Node, *, name_outputs: bool) -> list[Arrow]:
        arrows: dict[Pair, Arrow] = {}
        for node in chains.items():
            groups = node.parse(parse_chain)
            for group in groups:
                for port in group:
                    self.mentions.setdefault(port, node)
                if name_outputs:
                    self.chained.update(group)
            for sources, targets in pairwise(groups):
                for pair in ((s, t) for s in sources for t in targets if s != t):
                    arrows.setdefault(pair, Arrow(*pair, node))
        return list(arrows.values())

    def _no_flows(self, key: str) -> tuple[NoFlow, ...]:
        return tuple(NoFlow(a.source, a.target, a.node.position) for a in self.arrows.get(key, ()))

    def _steps(self, key: str) -> tuple[Pair, ...] | None:
        if key not in self.arrows:
            return None
        return tuple((arrow.source, arrow.target) for arrow in self.arrows[key])


def _module(node: Node) -> str:
    if node.expect(str).endswith(".py") or "/" in node.value:
        raise node.error("`module` takes the name that code imports, such as `car.bus`, not a path")
    return node.parse(parse_dotted_name)


def _cwe(node: Node) -> int:
    written = node.value if type(node.value) is str else ""
    if match := re.fullmatch(r"(?i)\s*(?:CWE-)?([1-9][0-9]{0,8})\s*", written):
        return int(match[1])
    if type(node.value) is not int or not 0 < node.value < 10**9:
        raise node.error("`cwe` must be the number of a weakness, such as 78")
    return node.value
