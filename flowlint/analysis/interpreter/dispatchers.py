"""Shared objects that pass a label on to code that was registered with them, as an event bus does.

Registering involves no label, so it would never be looked at. Once an object is seen to dispatch
one, all that names the object is run, and the code that it is given there is tracked as a label is.
"""

from __future__ import annotations

from flowlint.analysis.domain import frozen
from flowlint.analysis.domain.values import (
    ANY,
    BOUND,
    CELL,
    CLASS,
    CONTAINERS,
    EACH,
    FRESH,
    FUNCTION,
    INPUT,
    INSTANCE,
    NONE,
    OUTSIDE,
    SHARED,
    SOME_ITEM,
    SPECIAL,
    Field,
    Obj,
    Path,
    Value,
)
from flowlint.analysis.interpreter import demand, holdings
from flowlint.analysis.interpreter.run import Run

_REGISTRABLE = frozenset({INSTANCE, CLASS, FUNCTION, BOUND, SPECIAL})


def is_dispatch(run: Run, path: Path, use: str, part: Value) -> bool:
    """Whether a function that uses this part of an input runs code that the input was given."""
    if len(path) == 1 or use[0] == "[":
        return False
    return use == frozen.CALLED or path[-1] in (EACH, SOME_ITEM) or may_be_set_later(run, part)


def may_be_set_later(run: Run, part: Value) -> bool:
    """When sparing, only an attribute that starts as None is taken to wait for a collaborator."""
    return not run.is_sparing or NONE.refs[0] in part.refs


def note(run: Run, holder: Value, given: list[Value]) -> None:
    """The holder passes what is given to code that it keeps."""
    keys = [ref.key for ref in holder.refs if _is_shared_object(ref)]
    if keys and any(demand.is_followed(run, holdings.deep(run, each)) for each in given):
        run.wanted.update(dict.fromkeys([("dispatcher", key) for key in keys]))


def registered(run: Run, callee: Value, variables: dict[str, Value]) -> list[Path]:
    """The parameters of a call whose values may be handed to a dispatcher to keep."""
    holders = [ref for value in variables.values() for ref in value.refs if ref.home == SHARED]
    if callee.refs[0].home == FRESH:
        holders += _captured(run, callee.refs[0])
    holders = [ref for ref in holders if _is_shared_object(ref)]
    if not holders:
        return []
    names = [
        (name,)
        for name, value in variables.items()
        if any(_may_be_code(ref) and ref not in holders for ref in value.refs)
    ]
    if names and any(run.oracle(("hot", ("dispatcher", ref.key))) for ref in holders):
        run.has_lost_a_key = True
        return names
    return []


def is_registration(run: Run, field: Field, value: Value) -> bool:
    """Whether this write adds code to a collection, in a function that was sought for that."""
    return (
        field == ANY
        and any(ref.kind in _REGISTRABLE for ref in value.refs)
        and bool(run.oracle(("is_a_changer", run.root.unit)))
    )


def _is_shared_object(ref: Obj) -> bool:
    is_holder = ref.kind in (OUTSIDE, INSTANCE, SPECIAL) or ref.kind in CONTAINERS
    return is_holder and ref.home == SHARED and ref.key[0] == "object"


def _may_be_code(ref: Obj) -> bool:
    return ref.kind in _REGISTRABLE or (ref.home == INPUT and len(ref.key) == 1)


def _captured(run: Run, closure: Obj) -> list[Obj]:
    heap = run.state.heap
    cells = [r for held in heap.get(closure, {}).values() for r in held.refs if r.kind == CELL]
    return [ref for cell in cells for held in heap.get(cell, {}).values() for ref in held.refs]
