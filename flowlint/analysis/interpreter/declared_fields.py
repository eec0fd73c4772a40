"""Fields whose declaration says what they can hold, such as `age: int` or `age = IntegerField()`.

To a declassifier, such a field of a labelled record is the result of calling its type.
"""

from __future__ import annotations

from flowlint.analysis.domain import frozen
from flowlint.analysis.domain.values import OUTSIDE, Obj, Value
from flowlint.analysis.interpreter import declassifying, heap, members, shared
from flowlint.analysis.interpreter.arguments import Arguments, Call
from flowlint.analysis.interpreter.library import regular
from flowlint.analysis.interpreter.run import Run
from flowlint.analysis.rules.rulebook import Matches

Hint = tuple[tuple[str, frozen.Reference], ...]

_COLLECTIONS = {"list()", "set()", "tuple()", "typing.List()", "typing.Set()", "None()"}


def attribute(run: Run, found: Value, obj: Obj, name: str, hint: Hint) -> Value:
    if name in run.state.heap.get(obj, ()) and heap.read(run, obj, name).bits:
        return found
    is_a_collection = all(what in _COLLECTIONS for role, (_, what, *_) in hint if role == "is")
    types = [
        run.rules.match((what[:-2],), True)
        if kind == OUTSIDE
        else run.rules.match(run.cls(what).matches.names)
        for role, (kind, what, *_) in hint
        if role == ("holds" if is_a_collection else "is") and what != "None()"
    ]
    marks = _common_marks(run, types) | marks_of_pattern(run, hint)
    return declassifying.cleared(run, found, marks, -1) if marks else found


def marks_of_pattern(run: Run, hint: Hint) -> int:
    patterns = [what for role, (_, what, *_) in hint if role == "pattern"]
    return regular.absent_from_all_that_fit(run, patterns[0]) if len(patterns) == 1 else 0


def note_values(run: Run, values: Value, cls: str) -> None:
    """They are a place on an instance of the class, as the `cleaned_data` of a form is."""
    for obj in heap.objects(values):
        if obj.kind <= OUTSIDE:
            run.declaring.setdefault(obj, cls)


def item(run: Run, base: Value, key: str, labels: Value) -> Value:
    """What is left of the labels that one of such values has from the whole."""
    types: list[Matches] = []
    for obj in heap.objects(base):
        cls = run.declaring.get(obj)
        if cls is None or run.member(cls, key).facts.kind != "value":
            return labels
        holder = shared.value_for(run, frozen.class_reference(cls))
        for ref in members.unbound(run, holder, cls, key).refs:
            if ref.kind != OUTSIDE or not ref.what.endswith("()"):
                return labels
            types.append(run.world.outside.match(ref.what[:-2]))
    marks = _common_marks(run, types)
    return declassifying.marked(run, labels, marks) if marks else labels


def _common_marks(run: Run, types: list[Matches]) -> int:
    marks = -1 if types else 0
    for matches in types:
        marks &= declassifying.result_marks(run, matches, Call(Arguments(0, [])))
    return marks
