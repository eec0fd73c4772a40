"""What a library is taken to do with a stream or a path that it is given."""

from __future__ import annotations

from flowlint.analysis.domain.values import (
    CONTENT,
    FRESH,
    INSTANCE,
    NOTHING,
    OUTSIDE,
    Value,
    derived,
    mix,
    present,
)
from flowlint.analysis.interpreter import heap, holdings, merging, methods, special_methods
from flowlint.analysis.interpreter.arguments import Arguments
from flowlint.analysis.interpreter.run import Run

_IN_MEMORY = ("io.StringIO()", "io.BytesIO()")
_BEHIND = "[stream behind]"  # of a library's object that was made around a stream


def among(run: Run, values: list[Value], in_memory: bool = False) -> Value:
    """The streams in memory, and unless only those, the project's objects that have a `write`."""
    refs = [
        ref
        for value in values
        for ref in value.refs
        if (ref.kind == OUTSIDE and ref.what in _IN_MEMORY)
        or (ref.kind == INSTANCE and not in_memory and special_methods.defines(run, ref, "write"))
    ]
    return Value(0, tuple(refs)) if refs else NOTHING


def read(run: Run, value: Value, site: int) -> Value:
    """The labels that the project's own streams and paths give."""
    found = NOTHING
    for ref in value.refs:
        for name in ("read", "__fspath__") if ref.kind == INSTANCE else ():
            if special_methods.defines(run, ref, name):
                result = _perhaps_call(run, Value(0, (ref,)), name, [], site)
                found = mix(found, holdings.deep(run, result))
    return found


def write(run: Run, streams: Value, labels: Value, site: int) -> None:
    for ref in streams.refs if labels.bits else ():
        if ref.kind == INSTANCE:
            _perhaps_call(run, Value(0, (ref,)), "write", [derived(labels)], site)
        else:
            heap.store(run, Value(0, (ref,)), CONTENT, derived(labels), site)


def write_in_call(run: Run, streams: Value, given: Arguments) -> None:
    """As `frame.to_csv(stream)` does, or `archive.writestr(name, text)` to the one behind it."""
    receiver = given.receiver or NOTHING
    if streams.refs:
        others = [each for each in given.values() if streams.refs[0] not in each.refs]
        write(run, streams, holdings.deep_all(run, [receiver, *others]), given.site)
    record = run.state.heap.get(receiver.refs[0], {}) if len(receiver.refs) == 1 else {}
    if _BEHIND in record:
        write(run, present(record[_BEHIND]), holdings.deep_all(run, given.values()), given.site)


def wrap(run: Run, wrapper: Value, streams: Value) -> None:
    for ref in wrapper.refs:
        if ref.kind == OUTSIDE and ref.home == FRESH:
            heap.write(run, ref, _BEHIND, streams)


def _perhaps_call(run: Run, receiver: Value, name: str, given: list[Value], site: int) -> Value:
    arguments = Arguments(site, given)
    return merging.perhaps(run, lambda: methods.call_method(run, receiver, name, arguments))
