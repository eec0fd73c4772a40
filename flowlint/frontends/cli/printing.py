"""Prints findings in the format that the user chose."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Sequence

from flowlint import __version__
from flowlint.report import text
from flowlint.report.model import Finding
from flowlint.report.terminal import wants_colour


def add_format_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--format",
        choices=("text", "concise", "json", "sarif", "github"),
        default="text",
        help="text (default) shows the source and the trace; concise is one line each; sarif is "
        "for code scanning; github annotates a pull request from GitHub Actions",
    )


def print_findings(findings: Sequence[Finding], format_name: str, lines_of: text.LinesOf) -> int:
    """Returns the exit status that the findings call for."""
    colour = wants_colour(sys.stdout)
    if format_name == "json":
        from flowlint.report.json_format import findings_json

        print(findings_json(findings))
    elif format_name == "sarif":
        from flowlint.report.sarif import findings_sarif

        print(findings_sarif(findings, __version__))
    elif format_name == "github":
        from flowlint.report.github import workflow_command

        for finding in findings:
            print(workflow_command(finding))
    elif format_name == "concise":
        for finding in findings:
            print(text.concise_line(finding, colour))
    else:
        for finding in findings:
            print(text.annotated(finding, lines_of, colour), end="\n\n")
        print(text.summary(findings))
    return 1 if findings else 0
