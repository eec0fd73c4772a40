"""Drawings as plain data, and the formats that they are written in."""

from __future__ import annotations

import html
import re
from collections.abc import Sequence
from typing import Literal, NamedTuple

from flowlint.report.terminal import printable

PICTURE_FORMATS = ("dot", "mermaid", "svg")

NodeKind = Literal["input", "output", "added"]

_FONT = "Helvetica,Arial,sans-serif"
_INK, _RED = "#57606a", "#cf222e"
_FILL_AND_LINE: dict[NodeKind, tuple[str, str]] = {
    "input": ("#ddf4ff", "#0969da"),
    "output": ("#fff8c5", "#9a6700"),
    "added": ("#ffffff", "#8c959f"),
}
_PANELS_IN_A_ROW = 3
_SECONDS_FOR_LAYOUT = 30
# Mermaid reads HTML and Markdown in a label, where `_` at the edge of a word means emphasis.
_MARKUP = re.compile(r"[^\w ,.:=|()-]|:(?! )|(?<![^\W_])_|_(?![^\W_])")


class PictureError(Exception):
    """Graphviz is missing or has failed."""


class Node(NamedTuple):
    lines: tuple[str, ...]
    kind: NodeKind


class Edge(NamedTuple):
    """Its ends are positions in the panel's nodes."""

    tail: int
    head: int
    text: str = ""
    broken: bool = False
    dashed: bool = False


class Panel(NamedTuple):
    title: tuple[str, ...]
    nodes: Sequence[Node]
    edges: Sequence[Edge]


class Picture(NamedTuple):
    direction: Literal["BT", "LR"]
    panels: Sequence[Panel]

    def written_as(self, format_name: str) -> str:
        if format_name == "mermaid":
            return _mermaid(self)
        source = _dot(self)
        return _svg(source) if format_name == "svg" else source


def _dot(picture: Picture) -> str:
    import graphviz  # type: ignore[import-untyped]

    def label(*lines: str) -> str:
        # Graphviz reads backslashes and HTML entities even in a quoted string.
        escaped = (graphviz.escape(html.escape(printable(line))) for line in lines)
        return str(graphviz.nohtml("\\n".join(escaped)))

    # Graphviz's own BT would also stack the panels upward, so the edges are turned round instead.
    upward = picture.direction == "BT"
    whole = graphviz.Digraph(
        "flowlint",
        graph_attr={"rankdir": "TB" if upward else "LR", "fontname": _FONT, "ranksep": "0.35"},
        node_attr={"shape": "box", "fontname": _FONT, "fontsize": "12", "height": "0.3"},
        edge_attr={"color": _INK, "arrowsize": "0.7", "fontname": _FONT, "fontsize": "10"},
    )
    whole.attr("edge", dir="back" if upward else "forward")
    if len(picture.panels) > 1:
        whole.attr(pack="16", packmode=f"array_it{_PANELS_IN_A_ROW}")
    for number, panel in enumerate(picture.panels):
        graph = graphviz.Digraph(f"cluster_{number}")
        graph.attr(label=label(*panel.title), fontsize="13", color="#d0d7de", style="rounded")
        graph.attr(margin="14")
        for position, node in enumerate(panel.nodes):
            fill, line = _FILL_AND_LINE[node.kind]
            style = {"input": "filled", "output": "filled,rounded", "added": "dashed,rounded"}
            name = f"n{number}_{position}"
            graph.node(name, label(*node.lines), style=style[node.kind], fillcolor=fill, color=line)
        for edge in panel.edges:
            look = {"color": _RED, "fontcolor": _RED, "penwidth": "2"} if edge.broken else {}
            look |= {"style": "dashed"} if edge.dashed else {}
            text = label(edge.text) if edge.text else None
            ends = (edge.head, edge.tail) if upward else (edge.tail, edge.head)
            graph.edge(*(f"n{number}_{end}" for end in ends), text, **look)
        whole.subgraph(graph)
    return str(whole.source)


def _svg(source: str) -> str:
    import subprocess  # the graphviz package cannot give up on a layout that takes hours

    try:
        done = subprocess.run(
            ["dot", "-Tsvg"],
            input=source.encode(),
            capture_output=True,
            timeout=_SECONDS_FOR_LAYOUT,
        )
    except FileNotFoundError:
        raise PictureError(
            "SVG needs Graphviz, and its `dot` program is not on the PATH. Install it with "
            "`apt install graphviz`, `brew install graphviz` or `winget install graphviz`, or from "
            "https://graphviz.org/download/. The formats text, dot and mermaid work without it."
        ) from None
    except subprocess.TimeoutExpired:
        raise PictureError(
            f"Graphviz did not finish in {_SECONDS_FOR_LAYOUT} s; draw less, or use `--format dot`"
        ) from None
    if done.returncode:
        raise PictureError(f"Graphviz failed: {done.stderr.decode(errors='replace').strip()}")
    return done.stdout.decode().encode("ascii", "xmlcharrefreplace").decode()


def _mermaid(picture: Picture) -> str:
    rows = ["flowchart LR"]
    edges = [edge for panel in picture.panels for edge in panel.edges]
    for number, panel in enumerate(picture.panels):
        rows.append(f"  subgraph panel{number} [{_mermaid_text(' - '.join(panel.title))}]")
        rows.append(f"    direction {picture.direction}")
        for position, node in enumerate(panel.nodes):
            text = _mermaid_text(*node.lines)
            shape = f"[{text}]" if node.kind == "input" else f"({text})"
            rows.append(f"    n{number}_{position}{shape}:::{node.kind}Label")
        for edge in panel.edges:
            arrow = "-.->" if edge.dashed else "-->"
            arrow += f"|{_mermaid_text(edge.text)}|" if edge.text else ""
            rows.append(f"    n{number}_{edge.tail} {arrow} n{number}_{edge.head}")
        rows.append("  end")
    # Invisible links keep the panels in their order.
    rows += [f"  panel{number - 1} ~~~ panel{number}" for number in range(1, len(picture.panels))]
    for kind, (fill, line) in _FILL_AND_LINE.items():
        dashes = ",stroke-dasharray:4" if kind == "added" else ""
        rows.append(f"  classDef {kind}Label fill:{fill},stroke:{line},color:#1f2328{dashes}")
    if broken := [str(position) for position, edge in enumerate(edges) if edge.broken]:
        rows.append(f"  linkStyle {','.join(broken)} stroke:{_RED},stroke-width:2px")
    return "\n".join(rows) + "\n"


def _mermaid_text(*lines: str) -> str:
    escaped = (_MARKUP.sub(lambda sign: f"#{ord(sign[0])};", printable(line)) for line in lines)
    return '"' + "<br>".join(escaped) + '"'
