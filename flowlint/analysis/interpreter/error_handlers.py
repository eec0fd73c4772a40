"""The functions that a web framework calls with an exception which a view has not caught."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from http import HTTPStatus

from flowlint.analysis.domain import frozen
from flowlint.analysis.domain.values import (
    CLASS,
    CONSTANT,
    FUNCTION,
    INSTANCE,
    NOTHING,
    OUTSIDE,
    VALUE,
    Obj,
    Value,
    constant_of,
    present,
    with_refs,
)
from flowlint.analysis.interpreter import calls, exceptions, heap, holdings, merging, shared
from flowlint.analysis.interpreter.arguments import Arguments
from flowlint.analysis.interpreter.library import mappings
from flowlint.analysis.interpreter.run import Run

DECORATORS = ("errorhandler", "app_errorhandler", "exception_handler")
_METHODS = ("register_error_handler", "add_exception_handler")
_APPLICATIONS = ("Starlette", "FastAPI")  # they take a table of `exception_handlers`
_HOOK = "process_exception"
REGISTERING = frozenset({*_METHODS, *_APPLICATIONS})


def _cell(run: Run, cls: str) -> Obj:
    return shared.object_for(run, frozen.cell_reference(("error handlers", cls)))


def register(run: Run, classes: Value, handler: Value) -> None:
    functions = Value(0, tuple([ref for ref in handler.refs if ref.kind == FUNCTION]))
    for ref in classes.refs if functions.refs else ():
        if ref.kind in (CLASS, OUTSIDE, CONSTANT):  # a constant is a status code
            heap.add(run, _cell(run, str(ref.what)), VALUE, functions)
            shared.log(run, _cell(run, str(ref.what)), VALUE, functions)


def register_from_call(run: Run, name: str, given: Arguments) -> None:
    if name in _METHODS and len(given.values()) == 2:
        register(run, *given.values())
    elif (table := given.keywords.get("exception_handlers")) is not None:
        for classes, handler, _ in mappings.entries(run, table, given.site)[0]:
            register(run, classes, handler)


def _lineage(run: Run, error: Obj) -> list[str]:
    """The names of its classes, from the nearest."""
    facts = run.cls(error.what).facts if error.kind == INSTANCE else None
    found = [*facts.order] if facts else []
    for base in facts.outside_bases if facts else [error.what.removesuffix("()")]:
        for name in run.world.outside.owners(base):
            built_in = exceptions.built_in(name)
            found += [each.__name__ for each in built_in.__mro__] if built_in else [name]
    return found


def hand_over_abort(run: Run, cls: str, text: Value, given: Arguments) -> None:
    """For a call such as `abort(404, text)`, which raises that class."""
    error = heap.new(run, OUTSIDE, cls + "()", given.site, {"args": text, "description": text})
    code = constant_of(given.get(0, "code") or NOTHING)
    phrases = [each.phrase.replace(" ", "") for each in HTTPStatus if each == code]
    subclasses = [f"{cls.rpartition('.')[0]}.{each}" for each in phrases]
    hand_over(run, error, given.site, [str(code), *subclasses] if phrases else [])


def hand_over(run: Run, exception: Value, site: int, nearer: Sequence[str] = ()) -> None:
    """Calls the handlers of one of these names, or else of the nearest class that has any."""
    for ref in exception.refs:
        one = with_refs(exception, (ref,))
        if ref.kind not in (INSTANCE, OUTSIDE) or not holdings.deep(run, one).bits:
            continue
        run.wanted.update(dict.fromkeys((*DECORATORS, *_METHODS, *_APPLICATIONS)))
        cells = (_cell(run, name) for name in (*nearer, *_lineage(run, ref)))
        held = (present(heap.read(run, cell, VALUE)) for cell in cells)
        for function in next((each for each in held if each.refs), NOTHING).refs:
            given = [one]
            if len(run.function(function.what).parameter_names) > 1:
                given.insert(0, heap.opaque(run, NOTHING, site, "request"))
            call = partial(calls.call, run, Value(0, (function,)), Arguments(site, given))
            merging.perhaps(run, call)
        _hand_to_middleware(run, one, site)


def _hand_to_middleware(run: Run, error: Value, site: int) -> None:
    """Django finds this method by its name."""
    for cls in run.attribute(_HOOK).facts.few_classes:
        unit = run.member(cls, _HOOK).facts.unit
        if unit and run.function(unit).parameter_names[:1] == ("request",):
            given = [
                *(heap.opaque(run, NOTHING, site, each) for each in ("self", "request")),
                error,
            ]
            hook = shared.value_for(run, frozen.function_reference(unit))
            merging.perhaps(run, partial(calls.call, run, hook, Arguments(site, given)))
