"""Joins the files of a preset into the text of one policy, comments included."""

from __future__ import annotations

from itertools import pairwise

from flowlint.policy.layout import Layout

_PORTS = ("ports",)


def join_files(texts: list[str]) -> str:
    """TOML allows one `[ports]` and one list for each port, so those of all files are merged.

    The first file's opening comments and settings come first. A later file's opening comments
    stay with its first table.
    """
    opening = ""
    ports: dict[str | int, _PortList] = {}
    tables: list[str] = []
    for number, text in enumerate(texts):
        layout = Layout(text)
        starts = [_start_of_comments(text, header.start) for _, header in layout.headers]
        head = text[: starts[0]] if starts else text
        if number == 0 or any(span.start < len(head) for span in layout.values.values()):
            opening += _paragraph(head)
        elif starts:
            starts[0] = 0
        for (keys, header), (start, end) in zip(
            layout.headers, pairwise([*starts, len(text)]), strict=True
        ):
            if keys == _PORTS:
                comments = text[start : header.start]
                tables.append(_add_ports(ports, text, layout, comments, slice(header.stop, end)))
            else:
                tables.append(text[start:end])
    merged = ["[ports]\n" + "".join(port.text() for port in ports.values())] if ports else []
    return (opening + "".join(map(_paragraph, merged + tables))).rstrip("\n") + "\n"


class _PortList:
    """The items that the files give to one port."""

    def __init__(self, key: str) -> None:
        self.key = key
        self.pieces: list[tuple[str, str]] = []  # the comments above, and the items

    def text(self) -> str:
        (comments, body), *later = self.pieces
        for more_comments, items in later:
            body += "".join(f"    {line}\n" for line in more_comments.splitlines()) + items
        return f"{comments}{self.key} [\n{body}]\n\n"


def _add_ports(
    ports: dict[str | int, _PortList], text: str, layout: Layout, comments: str, section: slice
) -> str:
    """Move the entries of one `[ports]` into `ports`, and return the comments after them."""
    offset = section.start
    for keys, span in layout.values.items():
        if len(keys) == 2 and keys[:1] == _PORTS:
            above, _, key = text[offset : span.start].rpartition("\n")
            lines = [line.strip() for line in f"{comments}\n{above}".split("\n") if line.strip()]
            offset = _end_of_line(text, span.stop)
            lines += filter(None, [text[span.stop : offset].strip()])
            port = ports.setdefault(keys[1], _PortList(key.strip()))
            port.pieces.append(("".join(f"{line}\n" for line in lines), _items(text, layout, keys)))
            comments = ""
    return comments + text[offset : section.stop]


def _items(text: str, layout: Layout, keys: tuple[str | int, ...]) -> str:
    """The lines of a list without its brackets, with a comma after its last item."""
    span = layout.values[keys]
    if text[span.start] != "[":
        return f"    {text[span].strip()},\n"
    count = 0
    while (*keys, count) in layout.values:
        count += 1
    end = layout.values[*keys, count - 1].stop if count else span.start + 1
    rest = text[end : span.stop - 1]
    has_comma = any("," in line.partition("#")[0] for line in rest.split("\n"))
    items = text[span.start + 1 : end] + ("" if has_comma or not count else ",") + rest
    return f"    {items.strip()}\n" if items.strip() else ""


def _start_of_comments(text: str, offset: int) -> int:
    """Where the comment lines that stand directly above a header begin."""
    start = text.rfind("\n", 0, offset) + 1
    while start and text[(above := text.rfind("\n", 0, start - 1) + 1)] == "#":
        start = above
    return start


def _end_of_line(text: str, offset: int) -> int:
    end = text.find("\n", offset)
    return len(text) if end < 0 else end


def _paragraph(text: str) -> str:
    return text.strip("\n") + "\n\n" if text.strip() else ""
