"""Records that labels reach a port: as findings, or as hits for the callers to complete."""

from __future__ import annotations

from typing import Any

from flowlint.analysis.domain import traces
from flowlint.analysis.domain.traces import Trace
from flowlint.analysis.domain.values import (
    CLOSURE,
    CONDITION,
    Value,
)
from flowlint.analysis.interpreter import (
    doubts,
)
from flowlint.analysis.interpreter.run import Frame, Run

_UNDER_CONDITION = (CONDITION,)


def reach_by_condition(run: Run, port: str, tail: Trace) -> None:
    """Notes that a caller's decision to call this function is a flow into the port."""
    if (CONDITION,) in run.needs and run.rules.may_be_reported(port, True, 0):
        key = (_UNDER_CONDITION, 0, True, port, None, tail[-1][1:3])
        if key not in run.hits:
            run.hits[key] = _with_calls(run.frame, None, tail)


def reach(
    run: Run,
    port: str,
    labels: Value,
    tail: Trace,
    site: int,
    anchor: Any = None,
    into: dict[tuple[Any, ...], Trace] | None = None,
) -> None:
    """These labels get to the port from here, by way of `tail`."""
    rules = run.rules
    for bit, origin, marks, implicit in run.atoms.each(labels.bits):
        if type(origin) is str:
            marks = doubts.at_a_port(run, origin, port, marks, written_in=tail[-1][1])
            if not rules.is_reported(origin, port, implicit, marks):
                continue
            forms = traces.earlier_forms(run.atoms, labels, bit) if run.frame.caller else 0
            entry = _handing_over(run.frame, forms)
            while entry and _began_within(run, entry, labels, bit):
                entry = _handing_over(run.frame, forms, below=entry)
            if entry is None or entry.caller is None:
                where = anchor or (run.frame.unit, site)
            else:
                where = (entry.caller.unit, entry.call_site)
            key: tuple[Any, ...] = (origin, port, implicit, where, tail[-1][1:3])
            found = run.findings if into is None else into
        elif rules.may_be_reported(port, implicit, marks):
            entry = None
            is_captured = origin[0] == CLOSURE
            where = (anchor or (run.frame.unit, site)) if is_captured else None
            key = (origin, marks, implicit, port, where, tail[-1][1:3])
            found = run.hits
        else:
            continue
        if key not in found:
            trace = traces.trace_of(run.atoms, labels, bit) + tail
            if run.frame.caller is not None and (entry is not None or found is run.hits):
                trace = _with_calls(run.frame, entry, trace)
            if entry and entry.caller and not entry.handed & ~entry.carried & forms:
                trace = (trace[0], (traces.CARRY, entry.caller.unit, -1, ""), *trace[1:])
            found[key] = traces.shortened(trace)


def _handing_over(frame: Frame | None, bits: int, below: Frame | None = None) -> Frame | None:
    """The outermost of the calls being followed that was given the label."""
    outermost = None
    while frame is not None and frame is not below:
        if frame.handed & bits:
            outermost = frame
        frame = frame.caller
    return outermost


def _began_within(run: Run, call: Frame, labels: Value, bit: int) -> bool:
    """Then the label that the call was given is another one of the same port."""

    def is_within(frame: Frame | None) -> bool:
        while frame is not None and frame is not call:
            frame = frame.caller
        return frame is call

    beginnings = traces.beginnings(run.atoms, labels, bit)
    return bool(run.entered_in) and all(is_within(run.entered_in.get(each)) for each in beginnings)


def _with_calls(frame: Frame, outermost: Frame | None, trace: Trace) -> Trace:
    """Adds the calls that the label came through inside an object, which left no step."""
    steps = list(trace)
    end = len(steps) - 1
    while frame.caller is not None:
        step = (traces.PASS, frame.caller.unit, frame.call_site, frame.function.title)
        if step in steps:
            end = steps.index(step)
        else:
            inside = [n for n in range(end + 1) if steps[n][1] == frame.unit]
            end = inside[0] if inside else end
            steps.insert(end, step)
        if frame is outermost:
            break
        frame = frame.caller
    return tuple(steps)
