"""All the findings of a project, whichever paths the caller asked about."""

from __future__ import annotations

from collections.abc import Iterable, Set

from flowlint.api.analyser import Result
from flowlint.api.findings import candidates, not_bound
from flowlint.api.silencing import apply_noqa
from flowlint.api.view import View
from flowlint.report.codes import enabled_codes
from flowlint.report.model import Finding


def survey(result: Result, view: View, enabled: Set[str], *, noqa: bool = True) -> list[Finding]:
    found = candidates(result, view)
    findings = apply_noqa(found, result, view, enabled) if noqa else (c.finding for c in found)
    return in_order(f for f in findings if f.code in enabled and view.owns(f.path))


def unbound_names(result: Result, view: View) -> list[Finding]:
    """The IFC301s that can make labels and flows incomplete, unless the user has accepted them."""
    enabled = enabled_codes(None, (), view.policy.ignore)
    findings = apply_noqa(not_bound(result, view), result, view, enabled)
    return in_order(f for f in findings if f.code in enabled & {"IFC301"} and view.owns(f.path))


def in_order(findings: Iterable[Finding]) -> list[Finding]:
    """Sorted, and each once: two projects that overlap can give the same finding."""
    by_key = {(f.path.as_posix(), f.line, f.column, f.code, f.message): f for f in findings}
    return [by_key[key] for key in sorted(by_key)]
