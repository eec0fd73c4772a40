"""Writes to minor places, such as a test of whether a file is there.

Code often makes such a test first and checks the value next, so a later check counts for it too.
"""

from __future__ import annotations

from collections.abc import Iterable

from flowlint.analysis.domain.values import SCALARS, Value, with_refs
from flowlint.analysis.interpreter import declassifying, holdings, ports
from flowlint.analysis.interpreter.run import Arrivals, Probe, Run, State


def postpone(run: Run, port: str, value: Value, site: int) -> None:
    labels = holdings.deep(run, value)
    if labels.bits:  # without its objects, which later code may change
        value = with_refs(labels, SCALARS)
        run.frame.probes.append(Probe(port, value, site, len(run.frame.returns)))


def count_checks_beside(run: Run, first: int, sides: Iterable[State | None]) -> None:
    """For the probes from that one on, as in `if path.is_file() and is_safe(path)`."""
    probes = run.frame.probes
    probes[first:] = [each._replace(value=_checked(run, each, sides)) for each in probes[first:]]


def finish(run: Run, returns: Arrivals) -> None:
    for probe in run.frame.probes:
        value = _checked(run, probe, [state for state, _ in returns[probe.returns :]])
        ports.write_now(run, probe.port, value, probe.site, is_minor=True)


def _checked(run: Run, probe: Probe, states: Iterable[State | None]) -> Value:
    value = probe.value
    for state in filter(None, states):
        value = declassifying.narrowed(run, value, state.shown)
    return value
