"""Tells a flow that is certain from one that rests on a guess about the parts of an object.

Where an object's structure is lost, the label of one part is *gathered* onto the whole. That is
still right for whoever takes the whole. If a part is then *picked* by name, it is most likely
another one, and the label is *doubtful*. Only interfaces with `doubtful = false` care.
"""

from __future__ import annotations

from flowlint.analysis.domain.values import Field, Value
from flowlint.analysis.interpreter import declassifying
from flowlint.analysis.interpreter.run import Run
from flowlint.analysis.rules.clearing import DOUBTFUL, GATHERED, PICKED

# Methods that give their receiver in another form, and not something that it has.
_OF_THE_WHOLE = frozenset({*dir(str), *dir(bytes), "read", "getvalue", "geturl", "json", "dict"})
_CONVERTING = ("render", "dump", "model_dump", "to_", "as_", "copy", "resolve", "with_", "build")


def is_named(field: Field) -> bool:
    return field[:1] != "[" if type(field) is str else type(field[0]) is str


def gathered(run: Run, value: Value) -> Value:
    return _marked(run, value, GATHERED)


def picked(run: Run, value: Value) -> Value:
    return _marked(run, value, PICKED)


def doubted(run: Run, value: Value) -> Value:
    return _marked(run, value, DOUBTFUL)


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
