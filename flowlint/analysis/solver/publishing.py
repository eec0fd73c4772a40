"""Puts what a run has stored into the shared heap, and tells those whom that concerns."""

from __future__ import annotations

from typing import Any

from flowlint.analysis.domain import frozen
from flowlint.analysis.domain.frozen import Key
from flowlint.analysis.solver.agenda import DETAIL, NEWS, SHAPE, Agenda
from flowlint.analysis.solver.relevance import Relevance
from flowlint.analysis.solver.shared_heap import Changes, SharedHeap


class Publishing:
    def __init__(self, heap: SharedHeap, agenda: Agenda, relevance: Relevance) -> None:
        self._heap = heap
        self._agenda = agenda
        self._relevance = relevance
        self._shapes: dict[Key, dict[Any, Any]] = {}  # as they were last told
        self.asked_about: set[Key] = set()  # the objects whose fields some run has read
        self.labelled_fields: dict[str, tuple[str, ...]] = {}  # by class

    def shapes(self, key: Key, field: Any) -> Any:
        shapes = self._shapes.setdefault(key, {})
        if field not in shapes:
            shapes[field] = self._heap.shapes(key, field)
        return shapes[field]

    def publish(self, key: Key, record: frozen.Record) -> None:
        changes = self._heap.publish(key, record)
        if not changes.fields:
            return
        tell = self._agenda.tell
        if key in self.asked_about:
            self._tell_readers(key, changes)
        for each in (key, *self._heap.holders(key)) if changes.references else ():
            for field, old in self._shapes[each].items() if each in self._shapes else ():
                new = self._heap.shapes(each, field)
                if new != old:
                    self._shapes.setdefault(each, {})[field] = new
                    tell(("shapes", each, field), SHAPE)
        if key[0] in ("variable", "class"):
            self._relevance.note_constants(key, record)
        if key[0] == "decorated":
            self._relevance.activate(key[1])
        elif key[0] not in ("field", "local") and changes.references:
            self._relevance.note_stored(key, changes.references)
        for each in changes.relabelled:
            tell(("holds", each), NEWS)
            if each[0] == "field" and each[2] not in self.labelled_fields.get(each[1], ()):
                self.labelled_fields[each[1]] = (*self.labelled_fields.get(each[1], ()), each[2])
                tell(("labelled_fields", each[1]), NEWS)
            self._relevance.note_labelled(each)

    def _tell_readers(self, key: Key, changes: Changes) -> None:
        quiet = DETAIL if self._relevance.is_hot(("shared", key)) else SHAPE
        if changes.references and self._relevance.changers.is_in_a_dispatcher(key):
            quiet = NEWS
        for field, is_new, has_labels in changes.fields:
            if has_labels or changes.references or key[0] not in ("object", "part"):
                weight = NEWS if has_labels or key[0] == "decorated" else quiet
                self._agenda.tell(("field", key, field), weight)
                if is_new:
                    self._agenda.tell(("fields", key), weight)
