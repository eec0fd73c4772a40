"""What `lattice` and `flows` share."""

from __future__ import annotations

import sys

from flowlint.api.project import Project
from flowlint.frontends.cli.common import CommandError, warn
from flowlint.report.pictures.graph import Picture, PictureError
from flowlint.report.text import concise_line

_DRAWING, _IN_ASCII = "●├┼┤╰┴╯│─", "*+++'+'|-"


def print_drawing(text: str) -> None:
    """Where the output's encoding has no line-drawing characters, ASCII stands in."""
    try:
        _DRAWING.encode(sys.stdout.encoding or "utf-8")
    except UnicodeEncodeError:
        text = text.translate(str.maketrans(_DRAWING, _IN_ASCII))
    print(text)


def print_picture(picture: Picture, format_name: str) -> None:
    try:
        print(picture.written_as(format_name), end="")
    except PictureError as error:
        raise CommandError(str(error)) from None


def warn_of_unchecked_code(project: Project) -> None:
    for finding in project.unchecked() if project.has_code() else ():
        warn(f"flows may be missing: {concise_line(finding)}")
