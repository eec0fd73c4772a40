"""The keys under which items are kept apart: constants, classes and the members of enums."""

from __future__ import annotations

from typing import Any

from flowlint.analysis import bounds
from flowlint.analysis.domain import frozen
from flowlint.analysis.domain.values import (
    CLASS,
    CONSTANT,
    INSTANCE,
    NOT_CONSTANT,
    SHARED,
    TUPLE,
    Obj,
    Value,
    constant,
    constant_of,
    limit_of,
    present,
)
from flowlint.analysis.interpreter import heap, iteration, members, shared
from flowlint.analysis.interpreter.run import Run

_NAMED = "\0named"  # starts the key for a class, or for a class and one of its members


def of(run: Run, key: Value) -> list[Any] | None:
    """The keys that the value may be, or None if it may be something else."""
    keys: list[Any] = []
    for ref in key.refs:
        if ref.kind == CONSTANT:
            keys.append(ref.what)
        elif 0 < limit_of(ref) <= bounds.CONSTANTS:  # any other remainder finds nothing
            keys += range(limit_of(ref))
        elif ref.kind == TUPLE and (parts := iteration.listed_items(run, Value(0, (ref,)))):
            found = tuple(map(constant_of, parts))
            if any(part is NOT_CONSTANT for part in found):
                return None
            keys.append(found)
        elif ref.kind == CLASS and ref.home == SHARED and ref.key[0] == "class":
            keys.append((_NAMED, ref.what, None))
        elif ref.kind == INSTANCE and (name := _name_of_member(run, ref)):
            keys.append((_NAMED, ref.what, name))
        else:
            return None
    return keys or None


def is_remainder(value: Value) -> bool:
    return bool(value.refs) and all(map(limit_of, value.refs))


def is_word(value: Any) -> bool:
    """Text that no remainder equals: `"%d" % n` is not taken to give it."""
    return isinstance(value, str) and value.isalpha()


def _name_of_member(run: Run, obj: Obj) -> str | None:
    """Not of an enum such as `IntEnum`, whose members equal plain values."""
    facts = run.cls(obj.what).facts
    if obj.many or facts.is_local or facts.outside_bases != ("enum.Enum",):
        return None
    names = [ref.what for ref in heap.read(run, obj, "name").refs if ref.kind == CONSTANT]
    return names[0] if len(names) == 1 else None


def value_of(run: Run, key: Any) -> Value:
    if type(key) is not tuple or len(key) != 3 or key[0] != _NAMED:
        return constant(key)
    _, cls, name = key
    holder = shared.value_for(run, frozen.class_reference(cls))
    return holder if name is None else present(members.unbound(run, holder, cls, name))
