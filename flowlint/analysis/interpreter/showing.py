"""What an object gives away when it is printed or logged."""

from __future__ import annotations

from functools import partial

from flowlint.analysis import bounds
from flowlint.analysis.domain.values import (
    CONTAINERS,
    FRESH,
    INSTANCE,
    NOTHING,
    Obj,
    Value,
    derived,
    join,
    mix,
    with_refs,
)
from flowlint.analysis.interpreter import (
    classes,
    doubts,
    exceptions,
    heap,
    holdings,
    merging,
    methods,
    special_methods,
    views,
)
from flowlint.analysis.interpreter.arguments import Arguments
from flowlint.analysis.interpreter.run import Run

_METHODS = ("__str__", "__repr__")


def on_show(run: Run, value: Value, site: int) -> Value:
    """The value, with each of the project's objects replaced by what it shows of itself."""
    if run.nesting or run.is_showing:
        return value
    run.is_showing = True
    try:
        return _shown(run, value, site, bounds.SHOWN_LEVELS)
    finally:
        run.is_showing = False


def _shown(run: Run, value: Value, site: int, levels: int) -> Value:
    own = [ref for ref in value.refs if _decides(run, ref, levels)]
    if not own:
        return value
    found = with_refs(value, tuple([ref for ref in value.refs if ref not in own]))
    for ref in own:
        if ref.kind in CONTAINERS:
            found = join(found, _of_items(run, ref, site, levels - 1))
        else:
            found = join(found, _of_instance(run, with_refs(value, (ref,)), site))
    return found


def _decides(run: Run, obj: Obj, levels: int) -> bool:
    """Whether the project's code has a say in how the object, or one of its items, is shown."""
    if obj.kind in CONTAINERS:
        held = run.state.heap.get(obj, {}).values() if levels and obj.home == FRESH else ()
        return any(_decides(run, ref, levels - 1) for each in held for ref in each.refs)
    is_hinted = len(obj.views or ()) == 1 and special_methods.defines(run, obj, "__repr__")
    return is_hinted or class_of(obj) is not None


def class_of(obj: Obj) -> str | None:
    """The project's class that it certainly is an instance of."""
    known = views.known(obj)
    is_certain = len(obj.views or known) == 1 and known and not known[0].guessed
    return known[0].what if is_certain and known[0].kind == INSTANCE else None


def _of_items(run: Run, container: Obj, site: int, levels: int) -> Value:
    labels = NOTHING
    for field, held in heap.fields(run, container).items():
        shown = holdings.deep(run, _shown(run, held, site, levels))
        labels = mix(labels, doubts.gathered(run, shown) if doubts.is_named(field) else shown)
    return derived(labels)


def _of_instance(run: Run, instance: Value, site: int) -> Value:
    obj = instance.refs[0]
    cls = views.known(obj)[0].what
    own = [name for name in _METHODS if special_methods.defines(run, obj, name)]
    if any(map(classes.is_exception, run.cls(cls).facts.outside_bases)):
        shown = NOTHING if "__str__" in own else exceptions.message_of(run, instance)
    else:
        shows_fields = "__repr__" not in own and shows_its_fields(run, cls)
        shown = without_hidden_fields(run, instance) if shows_fields else NOTHING
    for name in own:
        call = partial(methods.call_method, run, instance, name, Arguments(site, []))
        shown = join(shown, merging.perhaps(run, call))
    return shown


def shows_its_fields(run: Run, cls: str) -> bool:
    """The `repr` of a plain object has only its class and address."""
    facts = run.cls(cls).facts
    return bool(facts.style or facts.outside_bases)


def without_hidden_fields(run: Run, value: Value) -> Value:
    obj = value.refs[0]
    is_an_instance = obj.kind == INSTANCE and len(value.refs) == 1
    hidden = classes.hidden_fields(run, value, obj.what) if is_an_instance else ()
    if not hidden:
        return value
    shown = [held for field, held in heap.fields(run, obj).items() if field not in hidden]
    return derived(mix(value, holdings.deep_all(run, shown)))
