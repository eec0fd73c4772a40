"""Settles the inputs and outputs of each interface, and checks its rules against them."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from flowlint.policy.drafts import Draft
from flowlint.policy.errors import quoted, suggestion
from flowlint.policy.model import InterfaceDeclaration

_ABOUT_OUTPUTS = ("guarantee", "property", "can-flow")
_ABOUT_INPUTS = ("assume", "assume-can-flow")
_COUNTERPART = {
    "guarantee": "assume",
    "property": "assume",
    "can-flow": "assume-can-flow",
    "assume": "guarantee",
    "assume-can-flow": "can-flow",
}


class _Sides(NamedTuple):
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]


def declare_interfaces(
    drafts: Mapping[str, Draft], disabled: Collection[str]
) -> dict[str, InterfaceDeclaration]:
    """Declare the drafts that are not disabled, in their order."""
    enabled = {name: draft for name, draft in drafts.items() if name not in disabled}
    for draft in enabled.values():
        _check_references(draft, enabled, disabled)
    settled: dict[str, _Sides] = {}
    for name in _dependencies_first(enabled):
        settled[name] = _sides(enabled[name], settled)
        _check_ports(enabled[name], settled[name])
    return {name: draft.declare(*settled[name]) for name, draft in enabled.items()}


def _check_references(draft: Draft, enabled: Collection[str], disabled: Collection[str]) -> None:
    for node in draft.parts + draft.refines:
        name = node.value
        if name in disabled:
            raise node.error(f"`{node.key}` needs interface {quoted(name)}, which is disabled")
        if name not in enabled:
            others = (other for other in enabled if other != draft.name)
            raise node.error(f"unknown interface {quoted(name)}{suggestion(name, others)}")
    seen = set()
    for node in draft.parts:
        if node.value in seen:
            raise node.error(f"`parts` lists {quoted(node.value)} twice")
        seen.add(node.value)


def _dependencies_first(drafts: Mapping[str, Draft]) -> list[str]:
    needs = {
        name: {node.value: node for node in draft.parts + draft.refines}
        for name, draft in drafts.items()
    }
    try:
        return list(TopologicalSorter(needs).static_order())
    except CycleError as error:
        cycle = error.args[1][::-1]
        cause = f"`parts` and `refines` form a cycle: {quoted(' -> '.join(cycle))}"
        raise needs[cycle[0]][cycle[1]].error(cause) from None


def _sides(draft: Draft, settled: Mapping[str, _Sides]) -> _Sides:
    inputs, outputs = draft.listed.get("inputs"), draft.listed.get("outputs")
    if inputs is not None and outputs is not None:
        for port, node in outputs.items():
            if port in inputs:
                raise node.error(f"{quoted(port)} cannot be both an input and an output")
        return _Sides(tuple(inputs), tuple(outputs))
    if draft.parts:
        default = _composition([settled[node.value] for node in draft.parts])
        return _Sides(
            _without(default.inputs, outputs or ()) if inputs is None else tuple(inputs),
            _without(default.outputs, inputs or ()) if outputs is None else tuple(outputs),
        )
    # A refinement has the ports of what it refines, so it need not name them all again.
    refined = settled[draft.refines[0].value] if draft.refines else _Sides((), ())
    ports = dict.fromkeys((*refined.inputs, *refined.outputs, *draft.mentions))
    if inputs is not None:
        return _Sides(tuple(inputs), _without(ports, inputs))
    if outputs is not None:
        return _Sides(_without(ports, outputs), tuple(outputs))
    written_to = draft.targets(*_ABOUT_OUTPUTS)
    written_to |= draft.chained.difference(refined.inputs)
    written_to |= set(refined.outputs) - draft.targets(*_ABOUT_INPUTS)
    return _Sides(_without(ports, written_to), tuple(port for port in ports if port in written_to))


def _composition(parts: list[_Sides]) -> _Sides:
    outputs = dict.fromkeys(port for part in parts for port in part.outputs)
    inputs = dict.fromkeys(port for part in parts for port in part.inputs)
    return _Sides(_without(inputs, outputs), tuple(outputs))


def _without(ports: Iterable[str], others: Collection[str]) -> tuple[str, ...]:
    return tuple(port for port in ports if port not in others)


def _check_ports(draft: Draft, sides: _Sides) -> None:
    inputs, outputs = set(sides.inputs), set(sides.outputs)
    interface = f"interface {quoted(draft.name)}"
    for port, node in draft.mentions.items():
        if port not in inputs and port not in outputs:
            hint = suggestion(port, sides.inputs + sides.outputs)
            raise node.error(
                f"unknown port {quoted(port)}: it is not an input or output of {interface}{hint}"
            )
    for key, arrows in draft.arrows.items():
        wrong, found = (inputs, "input") if key in _ABOUT_OUTPUTS else (outputs, "output")
        for _, target, node in arrows:
            if target in wrong:
                wanted = "output" if found == "input" else "input"
                raise node.error(
                    f"{quoted(target)} is an {found} of {interface}, but an arrow in `{key}` must "
                    f"end at an {wanted}; use `{_COUNTERPART[key]}`, or list it in `{wanted}s`"
                )
