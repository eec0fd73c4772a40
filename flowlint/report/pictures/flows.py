"""Which port reaches which, in each format of `flowlint flows`."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence, Set
from itertools import groupby
from typing import NamedTuple

from flowlint.report.model import PortFlow
from flowlint.report.pictures.graph import Edge, Node, Panel, Picture
from flowlint.report.terminal import counted, paint, printable, shown_path


class Link(NamedTuple):
    """All the statements by which one port reaches another, those that break a rule first."""

    source: str
    target: str
    statements: tuple[PortFlow, ...]

    @property
    def breaks(self) -> str | None:
        return self.statements[0].breaks

    @property
    def implicit(self) -> bool:
        return all(statement.implicit for statement in self.statements)


def links_of(flows: Iterable[PortFlow]) -> list[Link]:
    ordered = sorted(
        (flow for flow in flows if flow.source != flow.target),
        key=lambda f: (f.source, f.target, f.breaks is None, f.implicit, f.path, f.line, f.column),
    )
    return [
        Link(*pair, tuple(statements))
        for pair, statements in groupby(ordered, lambda flow: (flow.source, flow.target))
    ]


def flows_text(links: Sequence[Link], colour: bool) -> str:
    if not links:
        return "No port reaches another."
    width = max(len(link.target) for link in links)
    rows = []
    for source, group in groupby(links, lambda link: link.source):
        rows.append(paint(printable(source), "bold", colour))
        branches = list(group)
        for link in branches:
            first, *others = link.statements
            where = f"{shown_path(first.path)}:{first.line}"
            where += f" and {len(others)} more" if others else ""
            where += ", through control flow" if link.implicit else ""
            row = printable(
                f"{'╰' if link is branches[-1] else '├'}─> {link.target:{width}}  {where}"
            )
            if link.breaks:
                row += "  " + paint(printable(f"VIOLATES {link.breaks}"), "error", colour)
            rows.append(row)
    summary = f"{counted(len(links), 'flow')} between ports, "
    if broken := sum(link.breaks is not None for link in links):
        summary += f"{counted(broken, 'violation')}. `flowlint check` shows the traces."
    else:
        summary += "no violations."
    return "\n".join([*rows, "", summary])


def flows_json(links: Sequence[Link], ports: Sequence[str]) -> str:
    flows = [
        {
            "from": link.source,
            "to": link.target,
            "violation": link.breaks is not None,
            "interface": link.breaks,
            "implicit": link.implicit,
            "statements": [
                {
                    "path": shown_path(each.path),
                    "line": each.line,
                    "column": each.column,
                    "implicit": each.implicit,
                    "violation": each.breaks is not None,
                }
                for each in link.statements
            ],
        }
        for link in links
    ]
    return json.dumps({"version": 1, "ports": ports, "flows": flows}, indent=2)


def flows_picture(links: Sequence[Link], ports: Sequence[str], outputs: Set[str]) -> Picture:
    position = {port: index for index, port in enumerate(ports)}
    nodes = [Node((port,), "output" if port in outputs else "input") for port in ports]
    edges = [
        Edge(
            position[link.source],
            position[link.target],
            f"violates {link.breaks}" if link.breaks else "",
            broken=link.breaks is not None,
            dashed=link.implicit,
        )
        for link in links
    ]
    legend = ("dashed: through control flow",) if any(link.implicit for link in links) else ()
    return Picture("LR", [Panel(("Flows in the code", *legend), nodes, edges)])
