"""Say what a code means, why it matters and how to fix it, with an example.

examples:
  flowlint explain          list the codes
  flowlint explain IFC103   one code's page
"""

from __future__ import annotations

import argparse
import sys

from flowlint.frontends.cli.common import CommandError
from flowlint.report.codes import CODES, page_of
from flowlint.report.terminal import paint, wants_colour


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("code", nargs="?", metavar="CODE", help="such as IFC101")


def run(args: argparse.Namespace) -> int:
    if args.code is None:
        for code in CODES:
            print(f"{code}  {page_of(code).title}")
        return 0
    code = "IFC" + args.code.upper().removeprefix("IFC")
    if code not in CODES:
        raise CommandError(f"{args.code!r} is not a code. The codes are {', '.join(CODES)}.")
    markdown = page_of(code).markdown
    print(_for_terminal(markdown) if wants_colour(sys.stdout) else markdown, end="")
    return 0


def _for_terminal(markdown: str) -> str:
    rows = []
    in_code = False
    for line in markdown.splitlines():
        if line.startswith("```"):
            in_code = not in_code
        elif in_code:
            rows.append(f"    {line}".rstrip())
        elif line.startswith("#"):
            rows.append(paint(line.lstrip("# "), "bold", colour=True))
        else:
            rows.append(line)
    return "\n".join(rows) + "\n"
