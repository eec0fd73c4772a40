"""Copies, including those made by encoding a value and decoding it again."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from flowlint.analysis.domain.values import (
    CONTAINERS,
    CONTENT,
    INSTANCE,
    OPAQUE,
    OUTSIDE,
    OWN_CLASS,
    SPECIAL,
    Obj,
    Value,
    derived,
    mix,
    present,
    union,
    with_refs,
)
from flowlint.analysis.interpreter import exceptions, heap, holdings, views
from flowlint.analysis.interpreter.arguments import Arguments
from flowlint.analysis.interpreter.run import Run

if TYPE_CHECKING:
    from flowlint.analysis.interpreter.library import Function

_ENCODED = "[encoded]"
_DEEPEST = 6


def copied(run: Run, value: Value, site: int, depth: int, tag: Any = ()) -> Value:
    """A copy of the value's objects, and of what they hold down to that depth."""
    refs: tuple[Obj, ...] = ()
    for obj in value.refs:
        if obj.kind in CONTAINERS or obj.kind == INSTANCE:
            obj = _copy_of_known(run, obj, site, depth, tag)
        elif obj.kind in (OPAQUE, OUTSIDE) or (obj.kind == SPECIAL and obj.what == "attributes"):
            value = mix(value, holdings.deep(run, Value(0, (obj,))))
            known = [view for view in views.known(obj) if view.kind in (OUTSIDE, INSTANCE)]
            kind, what = known[0][:2] if known else (OPAQUE, None)
            obj = heap.allocate(
                run, kind, what, site, {} if kind == INSTANCE else None, ("copy", tag)
            )
        refs = union(refs, (obj,))
    return with_refs(value, refs) if refs == value.refs else derived(value, refs)


def _copy_of_known(run: Run, obj: Obj, site: int, depth: int, tag: Any) -> Obj:
    record = dict(heap.fields(run, obj))
    for field, held in record.items() if depth > 1 else ():
        if field != OWN_CLASS:
            record[field] = copied(run, held, site, depth - 1, (*tag, field))
    return heap.allocate(run, obj.kind, obj.what, site, record, ("copy", tag))


def shallow_copy(run: Run, given: Arguments) -> Value | None:
    value = given.get(0)
    return None if value is None else copied(run, value, given.site, 1)


def deep_copy(run: Run, given: Arguments) -> Value | None:
    value = given.get(0)
    return None if value is None else copied(run, value, given.site, _DEEPEST)


def encode(run: Run, given: Arguments) -> Value | None:
    """The text keeps a hidden copy, so that decoding it gives the same keys back."""
    value = given.get(0, "obj")
    if value is None or "default" in given.keywords or "cls" in given.keywords:
        return None
    labels = holdings.deep(run, value)
    if not run.precise or not any(ref.kind in CONTAINERS for ref in value.refs):
        return derived(labels)
    record = {_ENCODED: copied(run, value, given.site, _DEEPEST), CONTENT: derived(labels)}
    return heap.new(run, OPAQUE, None, given.site, record)


def decode(run: Run, given: Arguments) -> Value | None:
    value = given.get(0, "s")
    if value is None or len(given.values()) > 1:
        return None
    if value.refs and all(_ENCODED in run.state.heap.get(ref, ()) for ref in value.refs):
        return copied(run, present(heap.load(run, value, _ENCODED)), given.site, _DEEPEST)
    labels = holdings.deep(run, value)
    exceptions.may_fail(run, "ValueError", labels, given.site)
    return heap.opaque(run, labels, given.site)


FUNCTIONS: dict[str, Function] = {
    "copy.copy": shallow_copy,
    "copy.deepcopy": deep_copy,
    **dict.fromkeys(("json.dumps", "pickle.dumps", "marshal.dumps"), encode),
    **dict.fromkeys(("json.loads", "pickle.loads", "marshal.loads"), decode),
}
