"""The lattices of one interface, in each format of `flowlint lattice`."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import Literal, NamedTuple

from flowlint.report.model import PortFlow
from flowlint.report.pictures.graph import Picture
from flowlint.report.pictures.hasse import hasse_panel, hasse_text
from flowlint.report.pictures.tables import can_flow_chains, key_lines
from flowlint.report.terminal import counted, paint, printable, shown_path
from flowlint.theory import FlowRelation, Interface, SecurityLattice

_MISFITS_SHOWN = 3


class LatticeChoice(NamedTuple):
    number: int
    relation: FlowRelation
    lattice: SecurityLattice | None  # None where it has too many labels to list
    misfits: tuple[PortFlow, ...] | None  # one for each pair of ports; None where there is no code

    @property
    def fits_code(self) -> bool | None:
        return None if self.misfits is None else not self.misfits


class LatticeList(NamedTuple):
    interface: Interface
    side: Literal["guarantee", "assumption"]
    origin: Literal["rules", "pinned", "code"]
    choices: Sequence[LatticeChoice]  # the smallest first
    cuts: tuple[str, ...]  # each way in which the list falls short, in words
    remarks: tuple[str, ...]


def lattices_text(found: LatticeList, colour: bool) -> str:
    name, number = printable(found.interface.name), counted(len(found.choices), "lattice")
    heading = {
        "rules": f"{number} for the {found.side} of interface {name}.",
        "pinned": f"The lattice that is pinned for the {found.side} of interface {name}.",
        "code": f"The lattice of the code's flows, for the {found.side} of interface {name}.",
    }[found.origin]
    rows = [f"{heading} Information may only flow upward."]
    for choice in found.choices:
        title, *verdict = _title(choice)
        style = "good" if choice.fits_code else "error"
        rows += [
            "",
            "; ".join([paint(title, "bold", colour), *(paint(v, style, colour) for v in verdict)]),
        ]
        misfits = choice.misfits or ()
        rows += [
            printable(f"  {f.source} flows to {f.target} at {shown_path(f.path)}:{f.line}")
            for f in misfits[:_MISFITS_SHOWN]
        ]
        if len(misfits) > _MISFITS_SHOWN:
            rows.append(f"  and {counted(len(misfits) - _MISFITS_SHOWN, 'more flow')}")
        if choice.lattice:
            rows += ["", *(f"  {row}" for row in hasse_text(choice.lattice, colour))]
    if notes := found.cuts + found.remarks:
        rows += ["", *map(printable, notes)]
    return "\n".join(rows)


def _title(choice: LatticeChoice) -> tuple[str, ...]:
    size = counted(len(choice.lattice), "label") if choice.lattice else "too many labels to draw"
    title = f"Lattice {choice.number}: {size}"
    if choice.fits_code is None:
        return (title,)
    return title, "the code fits" if choice.fits_code else "the code does not fit"


def lattices_json(found: LatticeList) -> str:
    lattices = [
        {
            "fits_code": choice.fits_code,
            "labels": [{"name": name, "ports": sorted(ports)} for name, ports in choice.lattice],
            "covers": [[lower.name, upper.name] for lower, upper in choice.lattice.covers],
            "misfits": [[flow.source, flow.target] for flow in choice.misfits or ()],
        }
        for choice in found.choices
        if choice.lattice
    ]
    document = {
        "version": 1,
        "interface": found.interface.name,
        "complete": not found.cuts,
        "lattices": lattices,
        "notes": found.cuts + found.remarks,
    }
    return json.dumps(document, indent=2)


def lattices_picture(found: LatticeList) -> Picture:
    return Picture(
        "BT",
        [
            hasse_panel(choice.lattice, found.interface.inputs, _title(choice))
            for choice in found.choices
            if choice.lattice
        ],
    )


def lattices_toml(found: LatticeList, written: Sequence[str]) -> str:
    """One choice to paste, and the others as comments. The table already has the keys `written`."""
    interface = found.interface
    key = "can-flow" if found.side == "guarantee" else "assume-can-flow"
    chosen = next((choice for choice in found.choices if choice.fits_code), found.choices[0])
    place = f", in place of its {key}" if key in written else ""
    rows = [f"# Paste this into the table of interface {interface.name}{place}."]
    # Names in can-flow default to outputs, and a port may be named by nothing but the old chains.
    shifts_defaults = key in written or (key == "can-flow" and interface.inputs)
    if shifts_defaults and not {"inputs", "outputs", "parts"}.intersection(written):
        rows += key_lines("inputs", sorted(interface.inputs))
        rows += key_lines("outputs", sorted(interface.outputs))
    for choice in [chosen, *(other for other in found.choices if other is not chosen)]:
        title, lines = "; ".join(_title(choice)), key_lines(key, can_flow_chains(choice.relation))
        if choice is chosen:
            rows += [f"# {title}", *lines]
        else:
            rows += ["", f"# Or instead: {title}", *(f"# {line}" for line in lines)]
    return "\n".join(rows)
