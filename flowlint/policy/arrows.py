"""Rules as they are written: `a, b -/-> c` and `a -> b, c -> d`."""

from __future__ import annotations

import re

from flowlint.policy.errors import PolicyError, quoted
from flowlint.policy.model import NoFlow, Position

_NO_FLOW = "-/->"
_CAN_FLOW = "->"
_PORT_NAME = re.compile(r"\w++(?:[-.]\w++)*+")


def parse_port_name(text: str, position: Position) -> str:
    name = text.strip()
    # Letters that take combining marks, as in Devanagari, are identifiers and yet not `\w`.
    if _PORT_NAME.fullmatch(name) or name.isidentifier():
        return name
    if not name:
        raise _error(position, "a port's name is missing")
    if len(name.split()) > 1:
        raise _error(position, f"{quoted(name)} is not one port; put commas between ports")
    cause = f"{quoted(name)} cannot name a port; use letters, digits and `_`, joined by `-` or `.`"
    raise _error(position, cause)


def parse_no_flows(text: str, position: Position) -> list[NoFlow]:
    """Every pair of a source and a target in one rule."""
    sides = text.split(_NO_FLOW)
    if len(sides) == 1:
        hint = "; flows that are allowed go in `can-flow`" if _CAN_FLOW in text else ""
        cause = f"the rule {quoted(text)} needs the arrow `-/->`, as in `card -/-> log`{hint}"
        raise _error(position, cause)
    if len(sides) > 2 or any(_CAN_FLOW in side for side in sides):
        raise _error(position, f"{quoted(text)} has several arrows; give each rule its own string")
    sources, targets = (_ports(side, text, position) for side in sides)
    if both := set(sources).intersection(targets):
        cause = f"{quoted(min(both))} is on both sides of `-/->`, but a port always flows to itself"
        raise _error(position, cause)
    return [NoFlow(source, target, position) for source in sources for target in targets]


def parse_chain(text: str, position: Position) -> list[list[str]]:
    """The groups of ports in a chain, each of which can flow to the next."""
    if _NO_FLOW in text:
        cause = (
            f"{quoted(text)} forbids a flow, but this key lists the allowed ones with `->`; "
            "`-/->` goes in `guarantee`, `assume` or `property`"
        )
        raise _error(position, cause)
    groups = text.split(_CAN_FLOW)
    if any(sign in group for group in groups for sign in "<>\u2192"):
        raise _error(position, f"the arrows of {quoted(text)} must be `->`, as in `low -> high`")
    return [_ports(group, text, position) for group in groups]


def _ports(group: str, rule: str, position: Position) -> list[str]:
    names = group.strip().removesuffix(",").split(",")
    if not all(map(str.strip, names)):
        raise _error(position, f"a port's name is missing in {quoted(rule)}")
    return list(dict.fromkeys(parse_port_name(name, position) for name in names))


def _error(position: Position, cause: str) -> PolicyError:
    return PolicyError(position.path, position.line, cause)
