"""Fields whose declaration says what they can hold, such as `age: int` or `age = IntegerField()`.

To a declassifier, such a field of a labelled record is the result of calling its type.
"""

from __future__ import annotations

from functools import reduce
from operator import and_

from flowlint.analysis.domain import frozen
from flowlint.analysis.domain.values import NOTHING, OUTSIDE, SEQUENCES, SHARED, Checks, Obj, Value
from flowlint.analysis.interpreter import (
    checks,
    declassifying,
    following,
    heap,
    holdings,
    items,
    members,
    regexes,
    shared,
)
from flowlint.analysis.interpreter.arguments import Arguments, Call
from flowlint.analysis.interpreter.run import Run
from flowlint.analysis.rules.clearing import OWN_MARKS, SHOWN_CONSTANT
from flowlint.analysis.rules.matches import Matches

Hint = tuple[tuple[str, frozen.Reference], ...]

_COLLECTIONS = {"list()", "set()", "tuple()", "typing.List()", "typing.Set()", "None()"}
# Where a form and a serializer keep their values, and how they name a field's validator.
_VALIDATING = {"cleaned_data": "clean_", "validated_data": "validate_"}
_VALID_FORM = "valid form"  # as a token: a form has passed its validation
_AS_SUBMITTED = ("data", "files", "initial_data")


def attribute(run: Run, found: Value, obj: Obj, name: str, hint: Hint) -> Value:
    if name in run.state.heap.get(obj, ()) and heap.read(run, obj, name).bits:
        return found
    return converted(run, found, hint, -1)


def converted(run: Run, value: Value, hint: Hint, site: int) -> Value:
    """What is left of a value once a library has made it fit the hint."""
    is_a_collection = all(what in _COLLECTIONS for role, (_, what, *_) in hint if role == "is")
    types = [
        run.rules.match((what[:-2],), True)
        if kind == OUTSIDE
        else run.rules.match(run.cls(what).matches.names)
        for role, (kind, what, *_) in hint
        if role == ("holds" if is_a_collection else "is") and what != "None()"
    ]
    marks = _common_marks(run, types) | marks_of_checks(run, hint)
    return declassifying.cleared(run, value, marks, site) if marks else value


def marks_of_checks(run: Run, hint: Hint) -> int:
    """Those of the pattern and the validators that are declared with a type."""
    patterns = [what for role, (_, what, *_) in hint if role == "pattern"]
    marks = regexes.absent_from_all_that_fit(run, patterns[0]) if len(patterns) == 1 else 0
    if all(role != "holds" for role, _ in hint):  # a test of a container is none of its items
        for unit in [what for role, (_, what, *_) in hint if role == "validator"]:
            marks = run.rules.clearing.combined(marks, _marks_of_validator(run, unit))
    return marks


def _marks_of_validator(run: Run, unit: str) -> int:
    """Those that all labels in its result have. What it returns takes the field's place."""
    function = run.function(unit)
    if following.entries(run, function):
        return 0
    needs = tuple([(each.name,) for each in function.unit.parameters])
    plain = run.oracle(("summary", (unit, (), frozen.SUMMARY), needs))
    summary = frozen.Summary._make(plain)
    labels, references = summary.result
    if not references or summary.objects or summary.is_costly:
        return 0
    marks = [label[1] for label in labels if not label[2]]
    return reduce(and_, marks) & ~OWN_MARKS if marks else run.rules.equality_marks


def note_values(run: Run, values: Value, cls: str, name: str) -> None:
    """They are a place on an instance of the class, as the `cleaned_data` of a form is."""
    for obj in heap.objects(values):
        if obj.kind <= OUTSIDE and name not in _AS_SUBMITTED:
            run.declaring.setdefault(obj, (cls, _VALIDATING.get(name, "")))


def after_library_method(run: Run, result: Value, cls: str, name: str) -> Value:
    """The result of a method that the class has from a library, which may have validated it."""
    if name in ("validate", "validate_on_submit"):
        return checks.adding(result, Checks({_VALID_FORM: SHOWN_CONSTANT}, {}, {}, {}))
    if name in ("load", "loads") and result.bits:
        _note_loaded(run, result, cls)
    return result


def _note_loaded(run: Run, values: Value, cls: str) -> None:
    """What a schema's `load` gives, unless a hook of the schema may put other values there."""
    defined = [run.member(cls, name).facts for name in run.ask(("member_names", cls))]
    if all(each.unit for each in defined if each.kind == "def"):  # a hook is under a decorator
        note_values(run, values, cls, "load")


def note_write(run: Run, base: Value, value: Value) -> None:
    """What the code itself stores among such values need not be what they are declared to be."""
    classes = [run.declaring[ref][0] for ref in base.refs if ref in run.declaring]
    if classes and holdings.deep(run, value).bits:
        run.redeclared.update(classes)


def item(run: Run, base: Value, key: str, labels: Value) -> Value:
    """What is left of the labels that one of such values has from the whole."""
    types: list[Matches] = []
    validated = narrowed = -1
    for obj in heap.objects(base):
        cls, prefix = run.declaring.get(obj, ("", ""))
        if not cls or cls in run.redeclared:
            return labels
        is_declared = run.member(cls, key).facts.kind == "value"
        stores_a_label = _clean_stores_a_label(run, cls, key) if prefix == "clean_" else None
        if stores_a_label is False and not is_declared and _declares_all_fields(run, cls, key):
            validated &= run.rules.equality_marks
            continue
        if stores_a_label or not is_declared:
            return labels
        unit = run.member(cls, prefix + key).facts.unit if prefix else None
        validated &= _marks_of_validator(run, unit) if unit else 0
        narrowed &= 0 if unit else -1  # that method may put anything in its place
        holder = shared.value_for(run, frozen.class_reference(cls))
        for ref in members.unbound(run, holder, cls, key).refs:
            if not _is_a_field(ref):
                return labels
            inner = heap.known_field(run, ref, "inner") or NOTHING
            for field in [each for each in inner.refs if _is_a_field(each)] or [ref]:
                types.append(run.world.outside.match(field.what[:-2]))
                narrowed &= _marks_of_validators(run, field)
    marks = _common_marks(run, types) | max(validated, 0) | max(narrowed, 0)
    return declassifying.marked(run, labels, marks) if marks else labels


def held_by_field(run: Run, field: Obj, value: Value) -> Value:
    """As `form.name.data`, which is there whether or not the form has been validated."""
    if field.home != SHARED or not _is_a_field(field) or _VALID_FORM not in run.state.shown:
        return value
    marks = _marks_of_validators(run, field)
    return declassifying.marked(run, value, marks) if marks else value


def _is_a_field(obj: Obj) -> bool:
    return obj.kind == OUTSIDE and obj.what.endswith("()")


def _marks_of_validators(run: Run, field: Obj) -> int:
    """Those of the validators that a model has stored on the field, and of its own pattern."""
    given = heap.read(run, field, "validators").refs
    listed = [ref for ref in given if ref.kind in SEQUENCES]
    validators = items.all_items(run, listed[0]).refs if listed else given
    marks = _marks_of_pattern(run, field)
    for each in filter(_is_a_field, validators):
        marks |= _marks_of_pattern(run, each)
        marks |= declassifying.marks_of_conversion(run, each.what[:-2])
    return marks


def _marks_of_pattern(run: Run, holder: Obj) -> int:
    for name, start in (("pattern", ""), ("prefix", "^")):
        texts = [ref.what for ref in heap.read(run, holder, name).refs if ref.key == "str"]
        if len(texts) == 1:
            return regexes.absent_from_all_that_fit(run, start + texts[0])
    return 0


def _clean_stores_a_label(run: Run, form: str, key: str) -> bool | None:
    """Under that key. None if the form's methods are not seen to store anything there."""
    names = ["clean", *(each for each in run.ask(("member_names", form)) if each[:6] == "clean_")]
    units = [unit for name in names if (unit := run.member(form, name).facts.unit)]
    if not run.member(form, "clean").facts.unit or run.root.unit in units:
        return None
    asked = [("summary", (unit, (), frozen.SUMMARY), ()) for unit in units]
    summaries = [frozen.Summary._make(run.oracle(question)) for question in asked]
    objects = [each for summary in summaries for each in summary.objects]
    fields = [each[1:] for summary in summaries for each in summary.effects]
    fields += [each for _, record in objects for each in record]
    stored = [held for field, held in fields if field == (key,)]
    if any(label[1] <= OWN_MARKS for labels, _ in stored for label in labels):
        return True
    holders = {reference for reference, _ in objects}
    is_plain = all(not labels and holders.isdisjoint(refs) for labels, refs in stored)
    return False if stored and is_plain else None


def _declares_all_fields(run: Run, form: str, key: str) -> bool:
    """Unlike a `ModelForm`, or one whose `__init__` or subclass may add that field."""
    initialiser = run.member(form, "__init__").facts.unit
    if initialiser and "fields" in run.function(initialiser).unit.words:
        return False
    is_plain = all(base.endswith(".Form") for base in run.cls(form).facts.outside_bases)
    return is_plain and not run.ask(("overriders", form, key))


def _common_marks(run: Run, types: list[Matches]) -> int:
    marks = -1 if types else 0
    for matches in types:
        marks &= declassifying.result_marks(run, matches, Call(Arguments(0, [])))
    return marks
