"""Turns the values of a finished run into plain data."""

from __future__ import annotations

import operator
from functools import reduce
from typing import Any

from flowlint.analysis import bounds
from flowlint.analysis.domain import traces
from flowlint.analysis.domain.frozen import Frozen, Key, Label, Record, Reference
from flowlint.analysis.domain.values import (
    ADDITIVE,
    ANY,
    CELL,
    CONTAINERS,
    CONTENT,
    DEEP,
    FRESH,
    FUNCTION,
    INPUT,
    INSTANCE,
    LENGTH,
    NOWHERE,
    OPAQUE,
    OUTSIDE,
    SHARED,
    SOME_SCALAR,
    Obj,
    Path,
    Value,
    mix,
    unknown,
)
from flowlint.analysis.interpreter import declassifying, doubts, heap, holdings, views
from flowlint.analysis.interpreter.run import Run
from flowlint.analysis.rules.clearing import BLURRED, OWN_MARKS, PICKED, READ, SMEARED


def fixed_reference(obj: Obj) -> Reference:
    return (obj.kind, obj.what, obj.home, obj.key, obj.many and obj.home != NOWHERE)


def port_labels(run: Run, value: Value) -> list[Label]:
    """The value's labels from ports, without those that a less marked one implies."""
    atoms = run.atoms
    if not value.bits & atoms.ports:
        return []
    found = sorted(atoms.each(value.bits & atoms.ports), key=lambda e: (e[2].bit_count(), e[3]))
    kept: list[Label] = []
    for bit, port, marks, implicit in found:
        if not any(e[0] == port and e[1] & marks == e[1] and e[2] <= implicit for e in kept):
            kept.append((port, marks, implicit, traces.trace_of(atoms, value, bit)))
    return kept


def without_covered(
    found: list[Label], most: int, picks: bool, smears: bool = False
) -> list[Label]:
    """Leaves out the input labels that others imply. If too many remain, paths get shorter."""
    for depth in (None, 2, 1) if len(found) > 1 else ():
        kept: dict[Path, list[Label]] = {}
        for label in sorted(found, key=_strength):
            path, marks, implicit, trace = label
            if depth is not None:
                path = _cut(path, depth)
                if picks and any(map(doubts.is_named, label[0][len(path) - 1 :])):
                    marks |= PICKED if path is not label[0] else 0
                marks |= SMEARED if smears and path is not label[0] else 0
            whole = path if path[-1] == DEEP else (*path[: len(path) - (path[-1] == LENGTH)], DEEP)
            for other in (*kept.get(path, ()), *kept.get(whole, ())):
                if other[1] & marks == other[1] and other[2] <= implicit:
                    break
            else:
                kept.setdefault(path, []).append((path, marks, implicit, trace))
        found = [label for labels in kept.values() for label in _few(labels)]
        if len(found) <= most:
            break
    return found


def _few(labels: list[Label]) -> list[Label]:
    """Too many differently marked labels of one origin become fewer, with the marks they share."""
    for kept_apart in (~OWN_MARKS, 0):
        if len(labels) > bounds.MARKINGS:
            groups: dict[int, list[Label]] = {}
            for label in labels:
                groups.setdefault(label[1] & kept_apart, []).append(label)
            labels = [_common(group) for group in groups.values()]
    return labels


def _common(labels: list[Label]) -> Label:
    marks = reduce(operator.and_, [label[1] for label in labels])
    return labels[0][0], marks, all(label[2] for label in labels), labels[0][3]


def _strength(label: Label) -> tuple[bool, int, bool]:
    return label[0][-1] != DEEP, label[1].bit_count(), label[2]


def _cut(path: Path, depth: int) -> Path:
    if path[0][0] == "[" and len(path) > 1:
        depth += 2  # a captured variable counts as a parameter
    return path if len(path) <= depth else (*path[:depth], DEEP)


def with_reading(run: Run, path: Path, marks: int) -> int:
    """All that is within a place has had the label that reading the place gave."""
    is_read = any(path[:length] in run.read_places for length in range(1, len(path) + 1))
    return marks | READ if is_read else marks


def labels_of(run: Run, value: Value) -> tuple[Label, ...]:
    if not value.bits:
        return ()
    atoms = run.atoms
    if run.detail is bounds.COARSE:
        has_objects = any(ref.kind == INSTANCE for ref in value.refs)
        value = declassifying.marked(
            run, value, SMEARED if run.is_sparing and has_objects else BLURRED
        )
    inputs: list[Label] = [
        (origin, with_reading(run, origin, marks) if run.read_places else marks, implicit, ())
        for _, origin, marks, implicit in atoms.each(value.bits & ~atoms.ports)
    ]
    return (
        *port_labels(run, value),
        *without_covered(
            inputs, run.detail.paths, run.rules.heeds_doubt, run.detail is bounds.COARSE
        ),
    )


def _note_if_skipped(run: Run, obj: Obj) -> None:
    if obj.kind == OPAQUE and obj.what is not None:
        run.outliving[obj.what] = None


class SummaryFreezer:
    """Freezes values in terms of the run's inputs. New objects keep their fields, up to a bound."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._references: dict[Obj, Reference] = {}
        self._pending: list[tuple[Obj, int]] = []
        self._stand_ins: dict[Obj, Reference] = {}
        self._bare: set[int] = set()
        self._kept = 0

    def value(self, value: Value, depth: int = 0) -> Frozen:
        references: dict[Reference, None] = {}
        for obj in value.refs:
            if obj.home == INPUT:
                references[OPAQUE, None, INPUT, obj.key, False] = None
            elif obj.home != FRESH:
                references[fixed_reference(obj)] = None
            elif obj in self._references:
                references[self._references[obj]] = None
            else:
                reference, is_whole = self._new(obj, depth, references)
                references[reference] = None
                if not is_whole:
                    value = mix(value, holdings.merged_labels(self._run, [obj]))
        if len(references) > self._run.detail.paths:
            return self._with_fewer_inputs(value, list(references))
        return labels_of(self._run, value), tuple(references)

    def _with_fewer_inputs(self, value: Value, references: list[Reference]) -> Frozen:
        inputs = sorted((each for each in references if each[2] == INPUT), key=lambda r: len(r[3]))
        dropped = inputs[self._run.detail.paths :]
        for reference in dropped:
            value = mix(value, holdings.merged_labels(self._run, [self._run.inputs[reference[3]]]))
        kept = [each for each in references if each not in dropped]
        if dropped:
            kept.append((OPAQUE, None, FRESH, -1, True))
        return labels_of(self._run, value), tuple(dict.fromkeys(kept))

    def _new(self, obj: Obj, depth: int, siblings: dict[Reference, None]) -> tuple[Reference, bool]:
        _note_if_skipped(self._run, obj)
        has_fields = bool(self._run.state.heap.get(obj))
        if obj.kind <= OUTSIDE and not has_fields:
            for each in siblings:  # one will do for all that nothing tells apart
                if each[:3] == (obj.kind, obj.what, FRESH) and each[3] in self._bare:
                    return each, True
        elif (depth >= self._run.detail.levels or self._kept >= self._run.detail.objects) and (
            obj.kind != CELL or depth > 2 * self._run.detail.levels
        ):
            is_vague = obj.kind in CONTAINERS or obj.kind == CELL
            kind, what = (OPAQUE, None) if is_vague else (obj.kind, obj.what)
            # One stands in for all at a depth, so that nothing comes to hold itself.
            return self._stand_ins.setdefault(obj, (kind, what, FRESH, -2 - depth, True)), False
        reference = self._references[obj] = (
            obj.kind,
            obj.what,
            FRESH,
            len(self._references),
            obj.many,
        )
        if has_fields:
            self._kept += 1
            self._pending.append((obj, depth + (obj.kind != CELL)))
        else:
            self._bare.add(reference[3])
        return reference, True

    def objects(self) -> tuple[tuple[Reference, Record], ...]:
        """The records of the new objects met so far, and of those that they hold."""
        found = []
        for obj, depth in self._pending:
            record = list(self._run.state.heap[obj].items())
            if obj.kind <= INSTANCE and not self._run.precise:
                kept = [
                    pair for pair in record if pair[0] == CONTENT or _is_kept(self._run, obj, *pair)
                ]
                is_marked = len(kept) == len(record) or CONTENT in dict(kept)
                record = kept if is_marked else [*kept, (CONTENT, unknown())]
            found.append(
                (self._references[obj], tuple([(f, self.value(v, depth)) for f, v in record]))
            )
        return tuple(found)


class Publisher:
    """Freezes what other runs may see. Only ports' labels mean anything to them.

    A module body runs once, so its objects are known by where they were made. Those of functions
    are known by where they are stored, which keeps their number small.
    """

    def __init__(self, run: Run) -> None:
        self._run = run
        self._is_once = run.root.function.unit.role == "module"
        self._references: dict[Obj, Reference] = {}
        self._pending: list[Obj] = []
        self._births: dict[Any, int] = {}
        self._records: dict[Key, list[tuple[Any, Frozen]]] = {}

    def add(self, key: Key, field: Any, value: Value) -> None:
        depth = heap.nesting_of(key) + 1
        references: dict[Reference, None] = {}
        for obj in value.refs:
            if obj.home in (NOWHERE, SHARED):
                references[fixed_reference(obj)] = None
            elif obj.home == INPUT and field in ADDITIVE and obj not in self._run.state.heap:
                continue  # each caller stores what it really is
            elif not self._is_once and depth > self._deepest(obj, field):
                value = mix(value, holdings.merged_labels(self._run, [obj]))
                references[fixed_reference(SOME_SCALAR)] = None
            else:
                references[self._reference(obj, (key, field), depth)] = None
        if not self._is_once:  # all that is ever stored there is merged
            value = doubts.picked(self._run, value)
        left_out = SMEARED if self._is_once or key[0] == "pool" else SMEARED | BLURRED
        labels = [each for each in port_labels(self._run, value) if not each[1] & left_out]
        stored = (tuple(labels), tuple(references))
        self._records.setdefault(key, []).append((field, stored))

    def _deepest(self, obj: Obj, field: Any) -> int:
        """Code is kept further down than data, and so is what may have been registered."""
        is_registered = obj.kind == INSTANCE and field == ANY
        is_wanted = obj.kind >= FUNCTION or is_registered or not self._run.is_sparing
        return (
            bounds.SHARED_DEPTH
            + 2 * is_wanted
            + (obj.kind >= FUNCTION and not self._run.is_sparing)
        )

    def _reference(self, obj: Obj, place: tuple[Key, Any], depth: int) -> Reference:
        # One that stands for anything at all must not make aliases of the places that hold it.
        is_vague = obj.many and obj.kind == OPAQUE and obj not in self._run.state.heap
        if is_vague or obj not in self._references:
            _note_if_skipped(self._run, obj)
            kind, what = obj.kind, obj.what
            known = views.known(obj) if obj.home == INPUT else ()
            if known and known[0].kind in (INSTANCE, OUTSIDE):
                kind, what = known[0][:2]
            elif kind == OUTSIDE and what.count("()") > 1 and not self._is_once:
                kind, what = OPAQUE, None
            if self._is_once:
                key: Key = ("object", self._run.root.unit, self._birthplace(obj), kind, what, 0)
            else:
                key = ("object", *place, kind, what if kind != OPAQUE else None, depth)
            self._references[obj] = (kind, what, SHARED, key, obj.many or not self._is_once)
            if obj in self._run.state.heap:
                self._pending.append(obj)
        return self._references[obj]

    def _birthplace(self, obj: Obj) -> tuple[Any, ...]:
        """Where it was made, as plain data, and how many were made there before it."""
        while obj.parent is not None and obj.home == FRESH:
            obj = obj.parent[0]
        place = obj.key[:2] if obj.home == FRESH else ()
        self._births[place] = self._births.get(place, 0) + 1
        return (*place, self._births[place])

    def records(self) -> tuple[tuple[Key, Record], ...]:
        for obj in self._pending:
            for field, value in self._run.state.heap[obj].items():
                if self._is_once or obj.kind > OUTSIDE or _is_kept(self._run, obj, field, value):
                    self.add(self._references[obj][3], field, value)
        return tuple([(key, tuple(record)) for key, record in self._records.items()])


def _is_kept(run: Run, obj: Obj, field: Any, value: Value) -> bool:
    return (obj.kind == OUTSIDE and field in run.rules.settings) or is_informative(run, value)


def is_informative(run: Run, value: Value) -> bool:
    """Whether the value has a label, or could decide what a call does."""
    if any(ref.kind > OUTSIDE or ref.home == INPUT for ref in value.refs):
        return True
    return bool(holdings.deep(run, value).bits) or any(ref.kind == OUTSIDE for ref in value.refs)
