"""Hasse diagrams: each label of a lattice, linked to those directly above it."""

from __future__ import annotations

from collections.abc import Set

from flowlint.report.pictures.graph import Edge, Node, Panel
from flowlint.report.terminal import paint, printable
from flowlint.theory import Label, SecurityLattice

_MOST_LANES = 16  # beyond this the eye cannot follow a line, and a list reads better
_WIDEST_NODE = 36


def hasse_panel(lattice: SecurityLattice, inputs: Set[str], title: tuple[str, ...]) -> Panel:
    position = {label: index for index, label in enumerate(lattice)}
    return Panel(
        title,
        [
            Node(
                _wrapped(label.name),
                "added" if not label.ports else "input" if label.ports <= inputs else "output",
            )
            for label in lattice
        ],
        [Edge(position[lower], position[upper]) for lower, upper in lattice.covers],
    )


def _wrapped(name: str) -> tuple[str, ...]:
    from textwrap import wrap

    return tuple(wrap(name, _WIDEST_NODE, break_long_words=False, break_on_hyphens=False))


def hasse_text(lattice: SecurityLattice, colour: bool = False) -> list[str]:
    """One label a row, `top` first. A line runs down from each label to those directly below."""
    uppers: dict[Label, list[Label]] = {label: [] for label in lattice}
    lowers: dict[Label, list[Label]] = {label: [] for label in lattice}
    for lower, upper in lattice.covers:
        uppers[lower].append(upper)
        lowers[upper].append(lower)

    def named(label: Label) -> str:
        return paint(printable(label.name), "bold" if label.ports else "dim", colour)

    order = _depth_first(lattice.top, uppers, lowers)
    drawn = _lanes(order, uppers, {label: len(below) for label, below in lowers.items()})
    if drawn is None:
        return [
            f"{named(label)}  ->  {', '.join(map(named, uppers[label]))}" for label in order[1:]
        ]
    width = max(map(len, drawn))
    return [f"{row:{width}}  {named(label)}" for row, label in zip(drawn, order, strict=True)]


def _depth_first(
    top: Label, uppers: dict[Label, list[Label]], lowers: dict[Label, list[Label]]
) -> list[Label]:
    """Each label as soon as all above it have come, which keeps the lines short."""
    waiting = {label: len(above) for label, above in uppers.items()}
    order, ready = [], [top]
    while ready:
        order.append(ready.pop())
        for lower in sorted(lowers[order[-1]], reverse=True):
            waiting[lower] -= 1
            if not waiting[lower]:
                ready.append(lower)
    return order


def _lanes(
    order: list[Label], uppers: dict[Label, list[Label]], unvisited: dict[Label, int]
) -> list[str] | None:
    """The lines to the left of the names, or None if they would be too many.

    A label keeps a lane until the last label directly below it has been drawn.
    """
    lanes: list[Label | None] = []
    rows = []
    for label in order:
        linked = [lanes.index(upper) for upper in uppers[label]]
        for upper in uppers[label]:
            unvisited[upper] -= 1
            if not unvisited[upper]:
                lanes[lanes.index(upper)] = None
        if None not in lanes:
            lanes.append(None)
        if len(lanes) > _MOST_LANES:
            return None
        own = min((lane for lane in linked if lanes[lane] is None), default=lanes.index(None))
        lanes[own] = label
        left, right = min([own, *linked]), max([own, *linked])
        row = ""
        for lane, holder in enumerate(lanes):
            if lane == own:
                row += "●"
            elif lane in linked:
                row += ("├┼┤" if holder else "╰┴╯")[(lane > left) + (lane == right)]
            else:
                row += "│" if holder else "─" if left < lane < right else " "
            row += "─" if left <= lane < right else " "
        rows.append(row.rstrip())
    return rows
