"""Turns the values of a finished run into plain data."""

from __future__ import annotations

from typing import Any

from flowlint.analysis import bounds
from flowlint.analysis.domain import traces
from flowlint.analysis.domain.frozen import Frozen, Key, Label, Record, Reference
from flowlint.analysis.domain.values import (
    CELL,
    CONTAINERS,
    DEEP,
    FRESH,
    INPUT,
    INSTANCE,
    LENGTH,
    NOWHERE,
    OPAQUE,
    OUTSIDE,
    SHARED,
    Obj,
    Path,
    Value,
    mix,
)
from flowlint.analysis.interpreter import heap, views
from flowlint.analysis.interpreter.run import Run


def fixed_reference(obj: Obj) -> Reference:
    return (obj.kind, obj.what, obj.home, obj.key, obj.many and obj.home != NOWHERE)


def port_labels(run: Run, value: Value) -> list[Label]:
    atoms = run.atoms
    return [
        (origin, marks, implicit, traces.trace_of(atoms, value, bit))
        for bit, origin, marks, implicit in atoms.each(value.bits & atoms.ports)
    ]


def without_covered(found: list[Label], most: int) -> list[Label]:
    """Leaves out the input labels that others imply. If too many remain, paths get shorter."""
    if len(found) < 2:
        return found
    for depth in (None, 2, 1):
        if depth is not None:
            found = [(_cut(label[0], depth), *label[1:]) for label in found]
        by_path: dict[Path, list[Label]] = {}
        for label in found:
            by_path.setdefault(label[0], []).append(label)
        kept: dict[tuple[Any, ...], Label] = {}
        for label in found:
            if not _is_covered(label, by_path):
                kept.setdefault(label[:3], label)
        found = list(kept.values())
        if len(found) <= most:
            break
    return found


def _cut(path: Path, depth: int) -> Path:
    if path[0][0] == "[" and len(path) > 1:
        depth += 2  # a captured variable counts as a parameter
    return path if len(path) <= depth else (*path[:depth], DEEP)


def _is_covered(label: Label, by_path: dict[Path, list[Label]]) -> bool:
    path, marks, implicit = label[:3]
    above = [(*path[:end], DEEP) for end in range(1, len(path) + 1)]
    for candidate in (path, *above):
        # A part can be a port, or be computed, so only plain containment is implied.
        if candidate != path and candidate[:-1] != path and path[-1] not in (DEEP, LENGTH):
            continue
        if candidate != path and len(candidate) < len(path) - (path[-1] == LENGTH):
            continue
        for other in by_path.get(candidate, ()):
            is_stronger = other[1] & marks == other[1] and other[2] <= implicit
            if is_stronger and other[:3] != label[:3]:
                return True
    return False


def labels_of(run: Run, value: Value) -> tuple[Label, ...]:
    if not value.bits:
        return ()
    atoms = run.atoms
    inputs: list[Label] = [
        (origin, marks, implicit, ())
        for _, origin, marks, implicit in atoms.each(value.bits & ~atoms.ports)
    ]
    return (*port_labels(run, value), *without_covered(inputs, bounds.INPUTS_PER_VALUE))


class SummaryFreezer:
    """Freezes values in terms of the run's inputs. New objects keep their fields, up to a bound."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._references: dict[Obj, Reference] = {}
        self._pending: list[tuple[Obj, int]] = []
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
                    value = mix(value, heap.deep(self._run, Value(0, (obj,))))
        if len(references) > bounds.INPUTS_PER_VALUE:
            return self._with_fewer_inputs(value, list(references))
        return labels_of(self._run, value), tuple(references)

    def _with_fewer_inputs(self, value: Value, references: list[Reference]) -> Frozen:
        inputs = sorted((each for each in references if each[2] == INPUT), key=lambda r: len(r[3]))
        dropped = inputs[bounds.INPUTS_PER_VALUE :]
        for reference in dropped:
            value = mix(value, heap.deep(self._run, Value(0, (self._run.inputs[reference[3]],))))
        kept = [each for each in references if each not in dropped]
        if dropped:
            kept.append((OPAQUE, None, FRESH, -1, True))
        return labels_of(self._run, value), tuple(dict.fromkeys(kept))

    def _new(self, obj: Obj, depth: int, siblings: dict[Reference, None]) -> tuple[Reference, bool]:
        has_fields = bool(self._run.state.heap.get(obj))
        if obj.kind <= OUTSIDE and not has_fields:
            for each in siblings:  # one will do for all that nothing tells apart
                if each[:3] == (obj.kind, obj.what, FRESH) and each[3] in self._bare:
                    return each, True
        elif depth >= bounds.SUMMARY_DEPTH or self._kept >= bounds.SUMMARY_OBJECTS:
            if obj.kind != CELL or depth > 2 * bounds.SUMMARY_DEPTH:
                is_vague = obj.kind in CONTAINERS or obj.kind == CELL
                kind, what = (OPAQUE, None) if is_vague else (obj.kind, obj.what)
                return (kind, what, FRESH, -1, True), False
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
            record = self._run.state.heap[obj].items()
            found.append(
                (self._references[obj], tuple([(f, self.value(v, depth)) for f, v in record]))
            )
        return tuple(found)


class Publisher:
    """Freezes what other runs may see. Only ports' labels mean anything to them."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._is_once = run.root.function.unit.role == "module"
        self._references: dict[Obj, Reference] = {}
        self._pending: list[Obj] = []
        self._records: dict[Key, list[tuple[Any, Frozen]]] = {}

    def add(self, key: Key, field: Any, value: Value) -> None:
        references = dict.fromkeys([each for obj in value.refs for each in self._reference(obj)])
        stored = (tuple(port_labels(self._run, value)), tuple(references))
        self._records.setdefault(key, []).append((field, stored))

    def _reference(self, obj: Obj) -> list[Reference]:
        if obj.home in (NOWHERE, SHARED):
            return [fixed_reference(obj)]
        if obj not in self._references:
            kind, what = obj.kind, obj.what
            if (
                obj.home == INPUT
                and (known := views.known(obj))
                and known[0].kind in (INSTANCE, OUTSIDE)
            ):
                kind, what = known[0][:2]
            many = obj.many or not self._is_once
            has_fields = obj in self._run.state.heap
            place = obj.key if has_fields or not many else None
            key = ("object", self._run.root.unit, place, kind, what)
            self._references[obj] = (kind, what, SHARED, key, many)
            if has_fields:
                self._pending.append(obj)
        return [self._references[obj]]

    def records(self) -> tuple[tuple[Key, Record], ...]:
        for obj in self._pending:
            for field, value in self._run.state.heap[obj].items():
                self.add(self._references[obj][3], field, value)
        return tuple([(key, tuple(record)) for key, record in self._records.items()])
