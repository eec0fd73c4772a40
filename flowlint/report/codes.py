"""The codes of findings, their pages, and choosing among them."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

# Each code, with the name that SARIF gives its rule.
CODES = {
    "IFC101": "BrokenGuarantee",
    "IFC102": "BrokenAssumption",
    "IFC103": "ImplicitFlow",
    "IFC104": "RecordedLabelExceeded",
    "IFC201": "PropertyDoesNotFollow",
    "IFC202": "AssumptionNotKept",
    "IFC203": "RefinementDoesNotHold",
    "IFC301": "UnboundRule",
    "IFC302": "UnusedNoqa",
    "IFC901": "FileNotChecked",
}


class Page(NamedTuple):
    title: str
    summary: str  # the first paragraph, on one line
    markdown: str


def page_of(code: str) -> Page:
    markdown = (Path(__file__).parent / "pages" / f"{code}.md").read_text(encoding="utf-8")
    heading, summary, _ = markdown.split("\n\n", 2)
    return Page(heading.removeprefix(f"# {code}: "), summary.replace("\n", " "), markdown)


def codes_under(prefix: str) -> list[str]:
    """The codes that start with `prefix`. Raises `ValueError` if there are none."""
    found = [code for code in CODES if prefix and code.startswith(prefix.upper())]
    if not found:
        raise ValueError(f"{prefix!r} is not a code or the start of one: {', '.join(CODES)}")
    return found


def enabled_codes(
    select: Iterable[str] | None, ignore: Iterable[str], ignored_by_policy: Iterable[str]
) -> frozenset[str]:
    """As in flake8, the longest prefix that matches a code decides, and `ignore` wins a tie.

    On a tie with the policy, the caller's `select` wins.
    """
    votes = [(prefix.upper(), 0, False) for prefix in ignored_by_policy]
    for rank, prefixes, verdict in ((1, select or (), True), (2, ignore, False)):
        for prefix in [prefixes] if isinstance(prefixes, str) else prefixes:
            codes_under(prefix)
            votes.append((prefix.upper(), rank, verdict))

    def is_enabled(code: str) -> bool:
        matching = [(len(p), rank, verdict) for p, rank, verdict in votes if code.startswith(p)]
        return max(matching)[2] if matching else select is None

    return frozenset(filter(is_enabled, CODES))
