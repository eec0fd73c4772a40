"""Tells a flow that is certain from one that rests on a guess about the parts of an object.

Where an object's structure is lost, the label of one part is *gathered* onto the whole. That is
still right for whoever takes the whole. If a part is then *picked* by name, it is most likely
another one, and the label is *doubtful*. Only interfaces with `doubtful = false` care.
"""

from __future__ import annotations

from flowlint.analysis.domain.values import MODULE, PLACE, Field, Obj, Value, mix, union, with_refs
from flowlint.analysis.interpreter import declassifying, holdings
from flowlint.analysis.interpreter.run import Run
from flowlint.analysis.rules.clearing import DOUBTFUL, GATHERED, PICKED, SMEARED, STORED

# Methods that give their receiver in another form, and not something that it has.
_OF_THE_WHOLE = frozenset({*dir(str), *dir(bytes), "read", "getvalue", "geturl", "json", "dict"})
_CONVERTING = ("render", "dump", "model_dump", "to_", "as_", "copy", "resolve", "with_", "build")


def is_named(field: Field) -> bool:
    return field[:1] != "[" if type(field) is str else type(field[0]) is str


def gathered(run: Run, value: Value) -> Value:
    return _marked(run, value, GATHERED)


def picked(run: Run, value: Value) -> Value:
    return _marked(run, value, PICKED)


def unplaced(run: Run, held: Value) -> Value:
    """What was stored under an unknown name, as it is found under a known one."""
    found = picked(run, held)
    if found.bits == held.bits or not held.bits & run.atoms.gathered:
        return found
    objects = tuple([ref for ref in held.refs if PLACE < ref.kind < MODULE])
    within = doubted(run, holdings.deep(run, Value(0, objects)))
    others = tuple([ref for ref in held.refs if ref not in objects])
    return with_refs(mix(found, within), union(others, (run.overflow,))) if objects else found


def doubted(run: Run, value: Value) -> Value:
    return _marked(run, value, DOUBTFUL)


def where_smeared(run: Run, labels: Value) -> Value:
    """The labels, of which those that are smeared have become doubtful."""
    return _partly_doubted(run, labels, run.atoms.smeared, ())


def where_given(run: Run, labels: Value) -> Value:
    """The labels, of which those that a caller may have handed in have become doubtful."""
    given = labels.bits if run.frame.caller else ~run.atoms.ports
    return _partly_doubted(run, labels, given, ())


def at_a_port(run: Run, source: str, target: str, marks: int, written_in: str) -> int:
    """In a large project, a label that is smeared over an object is soon on all that holds one."""
    is_spread = run.is_sparing and marks & SMEARED and marks & (GATHERED | STORED)
    is_minor = written_in != run.root.unit and run.rules.clearing.makes_minor(marks, source, target)
    return marks | DOUBTFUL if is_spread or (is_minor and run.rules.heeds_doubt) else marks


def where_unread(run: Run, value: Value) -> Value:
    """The value, in which the labels of places that were not read by name have become doubtful."""
    return _partly_doubted(run, value, run.atoms.unread, value.refs)


def _partly_doubted(run: Run, value: Value, bits: int, refs: tuple[Obj, ...]) -> Value:
    part = Value(value.bits & bits, (), None, value)
    return mix(Value(value.bits & ~bits, refs, None, value), doubted(run, part))


def through_method(run: Run, receiver: Value, name: str) -> Value:
    """The labels that the result of an unknown method has from its receiver."""
    if name in _OF_THE_WHOLE or name.startswith(_CONVERTING):
        return receiver
    return picked(run, receiver)


def _marked(run: Run, value: Value, mark: int) -> Value:
    if not value.bits or not run.rules.heeds_doubt:
        return value
    bits = declassifying.marked_bits(run, value.bits, mark)
    if bits == value.bits:
        return value
    return Value(bits, value.refs, None, value, None, value.token or value, value.checks)
