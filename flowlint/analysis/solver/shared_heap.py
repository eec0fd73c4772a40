"""The shared objects of the whole project: all that any run has stored in them, in no order."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

from flowlint.analysis import bounds
from flowlint.analysis.domain.frozen import Frozen, Key, Label, Record, Reference
from flowlint.analysis.domain.values import (
    ANY,
    BOUND,
    CONSTANT,
    CONTAINERS,
    LIST,
    MODULE,
    NOWHERE,
    OPAQUE,
    OVERWRITTEN,
    PLACE,
    SCALAR,
    SHARED,
    TEXT,
)

_SOME_CONSTANT: Reference = (SCALAR, "constant", NOWHERE, None, False)
_SOME_SCALAR: Reference = (SCALAR, None, NOWHERE, None, False)
_NOTHING: dict[Any, Frozen] = {}
_FEW = min(bounds.CONSTANTS, bounds.OBJECTS)
_CODE = ("module", "class", "function", "outside")


class Changes(NamedTuple):
    fields: list[tuple[Any, bool, bool]]  # each: had it no label or object, and has it a new label
    references: list[Reference]  # that it did not hold before
    relabelled: list[Key]  # the objects that reach a label that they did not reach before


class SharedHeap:
    def __init__(self) -> None:
        self._fields: dict[Key, dict[Any, Frozen]] = {}
        self._labels: dict[Key, dict[tuple[Any, ...], Label]] = {}
        self._holders: dict[Key, dict[Key, None]] = {}

    def record(self, key: Key) -> Record:
        return tuple(self._fields.get(key, {}).items())

    def field(self, key: Key, field: Any) -> Frozen | None:
        return self._fields.get(key, _NOTHING).get(field)

    def fields(self, key: Key) -> tuple[Any, ...]:
        return tuple(self._fields.get(key, ()))

    def holds(self, key: Key) -> tuple[Label, ...]:
        return tuple(known.values()) if (known := self._labels.get(key)) else ()

    def shapes(self, key: Key, field: Any, depth: int = 2) -> tuple[tuple[Any, ...], ...]:
        """`(kind, what, key)` for what the field holds, where that can decide a call."""
        fields = self._fields.get(key, {})
        if field == ANY:
            held = [v for f, v in fields.items() if type(f) is tuple or f in (ANY, OVERWRITTEN)]
        else:
            held = [fields[each] for each in (field, ANY, OVERWRITTEN) if each in fields]
        found: dict[tuple[Any, ...], tuple[Any, ...]] = {}
        for kind, what, _, inner, _ in (each for _, references in held for each in references):
            if kind in CONTAINERS or kind == OPAQUE:
                if depth and self.shapes(inner, ANY, depth - 1):
                    found[(inner,)] = (kind if kind != OPAQUE else LIST, what, inner)
            elif kind > OPAQUE:
                found.setdefault((kind, what), (kind, what, None))
        return tuple(found.values())

    def publish(self, key: Key, record: Record) -> Changes:
        fields = self._fields.setdefault(key, {})
        changed: list[tuple[Any, bool, bool]] = []
        added: list[Reference] = []
        reached: list[Label] = []
        relabelled: list[Key] = []
        for field, value in record:
            labels, references = value
            old = fields.get(field)
            if old == value:
                continue
            if old is None and len(references) <= _FEW:  # nothing to merge, and no bound in reach
                changed.append((field, True, bool(labels)))
                fields[field] = value
                reached += labels
                if len(references) == 1 and references[0][0] != PLACE:
                    added += references if references[0][2] != NOWHERE else ()
                else:
                    added += [e for e in references if e[2] != NOWHERE]
                    added += [e for e in references if e[0] == PLACE]
                continue
            old_labels, old_references = old or ((), ())
            new_labels = tuple([each for each in labels if not _is_implied(each, old_labels)])
            references, excess = _within_bounds(old_references, references)
            if excess:
                overflow = ("overflow", key, field)
                references += ((OPAQUE, None, SHARED, overflow, True),)
                relabelled += self._hold(overflow, excess, [])
            merged = _merged(old_references, references)
            if new_labels or merged is not old_references or field not in fields:
                was_idle = not old_labels and all(e[2] == NOWHERE for e in old_references)
                changed.append((field, was_idle, bool(new_labels)))
                fields[field] = (old_labels + new_labels, merged)
                reached += new_labels
                added += [e for e in references if e[2] != NOWHERE and e not in old_references]
                added += [e for e in references if e[0] == PLACE]
        return Changes(changed, added, relabelled + self._hold(key, added, reached))

    def _hold(self, key: Key, references: list[Reference], reached: list[Label]) -> list[Key]:
        for reference in references:
            if reference[2] == SHARED and reference[3][0] not in _CODE:
                self._holders.setdefault(reference[3], {})[key] = None
                reached += self.holds(reference[3])
        return self._spread(key, reached) if reached else []

    def holders(self, key: Key) -> list[Key]:
        return list(self._holders.get(key, ()))

    def _spread(self, start: Key, labels: list[Label]) -> list[Key]:
        relabelled = []
        pending = [start]
        for key in pending:
            known = self._labels.setdefault(key, {})
            count = len(known)
            for label in labels:
                if not _is_implied(label, known.values()):
                    known[label[:3]] = label
            if len(known) > count:
                relabelled.append(key)
                pending += self._holders.get(key, ())
        return relabelled


def _is_implied(label: Label, others: Iterable[Label]) -> bool:
    port, marks, implicit, _ = label
    return any(e[0] == port and e[1] & marks == e[1] and e[2] <= implicit for e in others)


def _merged(old: tuple[Reference, ...], new: tuple[Reference, ...]) -> tuple[Reference, ...]:
    added = [each for each in new if each not in old]
    if _SOME_SCALAR in old or _SOME_CONSTANT in old:
        added = [each for each in added if each[0] != CONSTANT]
    if _SOME_SCALAR in old:
        added = [each for each in added if each[0] > SCALAR]
    if not added:
        return old
    merged = (*old, *added)
    plain = [each for each in merged if each[0] <= SCALAR]
    if len(plain) <= bounds.CONSTANTS:
        return merged
    is_vague = _SOME_SCALAR in plain or any(each[0] == TEXT for each in plain)
    others = (each for each in merged if each[0] > SCALAR)
    return (_SOME_SCALAR if is_vague else _SOME_CONSTANT, *others)


def _within_bounds(
    old: tuple[Reference, ...], new: tuple[Reference, ...]
) -> tuple[tuple[Reference, ...], list[Reference]]:
    """The new references that there is room for, and the others."""
    if len(old) + len(new) <= bounds.OBJECTS:
        return new, []
    code = sum(MODULE <= each[0] <= BOUND for each in old)
    room = {
        True: bounds.CALLABLES - code,
        False: bounds.OBJECTS + code - sum(e[0] > PLACE for e in old),
    }
    kept: list[Reference] = []
    excess: list[Reference] = []
    for each in new:
        is_code = MODULE <= each[0] <= BOUND
        takes_room = each[0] > PLACE and each not in old
        room[is_code] -= takes_room
        (excess if takes_room and room[is_code] < 0 else kept).append(each)
    return tuple(kept), excess
