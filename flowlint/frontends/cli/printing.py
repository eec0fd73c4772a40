"""Prints findings in the format that the user chose."""

from __future__ import annotations

import argparse
from collections.abc import Callable, Sequence
from pathlib import Path

from flowlint.report.model import Finding


def add_format_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--format", choices=("text", "concise", "json", "sarif", "github"), default="text"
    )


def print_findings(
    findings: Sequence[Finding], format_name: str, lines_of: Callable[[Path], list[str]]
) -> int:
    """Returns the exit status. For `design`: `lines_of=project.source_lines`, and the findings
    of `project.check_design()`."""
    raise NotImplementedError
