"""Gathers each port's places from the user's policy, the presets and `module`."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from flowlint.policy.arrows import parse_port_name
from flowlint.policy.document import MISPLACED_SETTING, SETTINGS, Node
from flowlint.policy.drafts import Draft
from flowlint.policy.errors import quoted
from flowlint.policy.model import InterfaceDeclaration, Place, Port, Position, Selector
from flowlint.policy.places import read_places
from flowlint.policy.selectors import as_python_reads

_MISSPELLABLE_LENGTHS = range(3, 100)  # shorter names are all one slip apart


def gather_ports(
    tables: Iterable[Node],
    drafts: Mapping[str, Draft],
    interfaces: Mapping[str, InterfaceDeclaration],
) -> dict[str, Port]:
    """`tables` are the `[ports]` of each file. `drafts` includes the disabled interfaces."""
    mentions: dict[str, list[Position]] = {}
    places: dict[str, list[Place]] = {}
    for name, interface in interfaces.items():
        for port, node in drafts[name].mentions.items():
            mentions.setdefault(port, []).append(node.position)
        for port, place in _module_places(interface, drafts[name]):
            places.setdefault(port, []).append(place)

    named = dict.fromkeys(port for draft in drafts.values() for port in draft.mentions)
    by_underscores = {port.replace("-", "_"): port for port in named}
    unnamed: dict[str, Node] = {}
    for table in tables:
        for key, node in table.entries().items():
            port = Node(key, node.keys, node.document).parse(parse_port_name)
            if port not in named:
                port = by_underscores.get(port.replace("-", "_"), port)
            if port not in named and node.document.preset is None:
                if port in SETTINGS:
                    raise node.error(f"{quoted(port)} {MISPLACED_SETTING}")
                unnamed[port] = node
            mentions.setdefault(port, []).append(node.position)
            _add_new(places.setdefault(port, []), read_places(node))

    ports = {
        name: Port(
            name,
            tuple(places.get(name, ())),
            position=min(positions, key=lambda at: (at.preset is not None, at.line)),
            from_preset=any(at.preset is not None for at in positions),
        )
        for name, positions in mentions.items()
    }
    _reject_misspellings(
        unnamed, [p.name for p in ports.values() if p.name in named and not p.places]
    )
    return ports


def _module_places(interface: InterfaceDeclaration, draft: Draft) -> Iterable[tuple[str, Place]]:
    if interface.module is not None:
        position = draft.fields["module"].position
        for port in interface.inputs + interface.outputs:
            variable = f"{interface.module}.{as_python_reads(port).replace('-', '_')}"
            yield port, Place(Selector(variable, "name", variable, position))


def _add_new(places: list[Place], more: list[Place]) -> None:
    """Two presets may give a shared port the same places, which need matching only once."""
    if places:
        known = {(place.selector.text, place[1:]) for place in places}
        more = [place for place in more if (place.selector.text, place[1:]) not in known]
    places += more


def _reject_misspellings(unnamed: Mapping[str, Node], unbound: list[str]) -> None:
    if not unnamed:
        return
    by_remnant = {remnant: port for port in unbound for remnant in _remnants(port)}
    for port, node in unnamed.items():
        for remnant in _remnants(port):
            if meant := by_remnant.get(remnant):
                raise node.error(
                    f"unknown port {quoted(port)}: no interface names it, and {quoted(meant)} has "
                    f"no places; did you mean {quoted(meant)}?"
                )


def _remnants(port: str) -> list[str]:
    """Two names share one of these when a letter was added, dropped, changed or moved."""
    name = port.casefold()
    if len(name) not in _MISSPELLABLE_LENGTHS:
        return [name]
    return [name, *(name[:at] + name[at + 1 :] for at in range(len(name)))]
