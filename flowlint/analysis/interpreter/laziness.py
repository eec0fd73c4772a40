"""Iterators such as `map` and `enumerate`, which do their work only when they are used.

Each is worked out when it is made, and again at a use where that could come out differently.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

from flowlint.analysis.domain.values import (
    BOUND,
    CLASS,
    CONTAINERS,
    CURSOR,
    DICT,
    FRESH,
    FUNCTION,
    INSTANCE,
    ITERATOR,
    LENGTH,
    NOT_THERE,
    NOTHING,
    OUTSIDE,
    SPECIAL,
    Obj,
    Value,
    mix,
)
from flowlint.analysis.interpreter import heap, iteration, merging
from flowlint.analysis.interpreter.run import Frame, Record, Run, State

_BUILT_IN = frozenset({"iter", "enumerate", "zip", "map", "filter", "reversed"})
_CODE = frozenset({INSTANCE, CLASS, FUNCTION, BOUND, SPECIAL})


def is_lazy(name: str) -> bool:
    return name in _BUILT_IN or name.startswith("itertools.")


def contents(run: Run, refs: Iterable[Obj]) -> list[Any]:
    """Equal for as long as going through these objects gives the same."""
    return [_contents_of(ref, run.state.heap.get(ref, {})) for ref in refs]


def _contents_of(obj: Obj, record: Record) -> dict[Any, Any]:
    """Going through a dictionary gives only its keys."""
    return {
        field: (held.bits, held.refs)
        if obj.kind != DICT or type(field) is not tuple or NOT_THERE in held.refs
        else None
        for field, held in record.items()
        if field != CURSOR
    }


def may_be_seen_differently(before: dict[Obj, Record], state: State) -> bool:
    """By code that is resumed, which cannot reach the objects that have been made since."""
    return any(
        before.get(obj) is not record
        and (obj in before or obj.home != FRESH or obj.kind <= OUTSIDE)
        for obj, record in state.heap.items()
    )


def make(run: Run, given: list[Value], work: Callable[[], Value]) -> Value:
    """Does the work, which makes an iterator from what is given, and arranges to repeat it."""
    sources = list(
        dict.fromkeys(ref for value in given for ref in value.refs if ref.kind > OUTSIDE)
    )
    if not sources:
        return work()
    cursors = [_cursor(run, ref) for ref in sources]
    result = work()
    made = result.refs[0] if len(result.refs) == 1 else None
    if made and made.kind in CONTAINERS and made.home == FRESH and made not in sources:
        run.resumptions[made] = _Repeat(run, made, sources, cursors, work)
    return result


def stop_early(run: Run, iterable: Value, deciding: Value, site: int) -> None:
    """The iterable may not be used up. These labels decide how many items are taken, and those of
    its length where its code is when it gives the last one.
    """

    def go_on() -> Value:
        iteration.resume(run, iterable, site)
        return NOTHING

    lazy = [ref for ref in iterable.refs if ref in run.resumptions] if run.implicit else []
    for ref in lazy:
        if ref.kind == ITERATOR:
            deciding = mix(deciding, heap.read(run, ref, LENGTH))
    if lazy and deciding.bits:
        merging.perhaps(run, go_on, deciding)


def _cursor(run: Run, obj: Obj) -> Value | None:
    return run.state.heap.get(obj, {}).get(CURSOR)


def _set_cursor(run: Run, obj: Obj, cursor: Value | None) -> None:
    if cursor is not _cursor(run, obj):
        record = {f: v for f, v in run.state.heap.get(obj, {}).items() if f != CURSOR}
        run.state.heap[obj] = record if cursor is None else {**record, CURSOR: cursor}


class _Repeat:
    def __init__(
        self,
        run: Run,
        made: Obj,
        sources: list[Obj],
        cursors: list[Value | None],
        work: Callable[[], Value],
    ) -> None:
        self.run, self.made, self.sources, self.work = run, made, sources, work
        self.function, self.context = run.frame.function, run.frame.context
        self.first_cursors = cursors
        self.runs_code = run.precise and any(ref.kind in _CODE for ref in sources)
        self.is_running = False
        self._remember()

    def _remember(self) -> None:
        run = self.run
        self.contents = contents(run, self.sources)
        self.left_cursors = [_cursor(run, ref) for ref in self.sources]
        self.heap = run.state.heap.copy() if self.runs_code else {}
        self.condition = run.state.condition.bits

    def __call__(self, where: int) -> None:
        run = self.run
        if self.is_running or self.made not in run.state.heap:
            return
        self.is_running = True
        try:
            iteration.resume(run, Value(0, tuple(self.sources)), where)
            if self._is_stale():
                self._redo(where)
                self._remember()
        finally:
            self.is_running = False

    def _is_stale(self) -> bool:
        run = self.run
        if self.left_cursors != [_cursor(run, ref) for ref in self.sources]:
            return True
        if self.contents != contents(run, self.sources):
            return True
        return (
            self.runs_code
            and run.operations < 2 * run.fuel
            and (
                run.state.condition.bits != self.condition
                or may_be_seen_differently(self.heap, run.state)
            )
        )

    def _redo(self, where: int) -> None:
        run, made = self.run, self.made
        for ref, first, left in zip(
            self.sources, self.first_cursors, self.left_cursors, strict=True
        ):
            if _cursor(run, ref) is left:  # nothing else has taken from it
                _set_cursor(run, ref, first)
        own_cursor = _cursor(run, made)
        old = run.state.heap[made] if made.many else run.state.heap.pop(made)
        resumed = {ref: run.resumptions.pop(ref) for ref in self.sources if ref in run.resumptions}
        try:
            self._work_where_made(where)
        finally:
            run.resumptions.update(resumed)
            run.state.heap.setdefault(made, old)
        _set_cursor(run, made, own_cursor)

    def _work_where_made(self, where: int) -> None:
        """Sites and new objects are known by their frame, which may have ended since."""
        run, user = self.run, self.run.frame
        frame = Frame(self.function, user, self.context)
        frame.call_site, frame.caller_variables = where, run.state.variables
        run.frame, run.state.variables = frame, {}
        try:
            self.work()
        finally:
            run.frame, run.state.variables = user, frame.caller_variables
