"""The functions that a web framework calls with an exception which a view has not caught."""

from __future__ import annotations

from functools import partial

from flowlint.analysis.domain import frozen
from flowlint.analysis.domain.values import (
    CLASS,
    FUNCTION,
    INSTANCE,
    NOTHING,
    VALUE,
    Obj,
    Value,
    present,
    with_refs,
)
from flowlint.analysis.interpreter import calls, heap, holdings, merging, shared
from flowlint.analysis.interpreter.arguments import Arguments
from flowlint.analysis.interpreter.library import mappings
from flowlint.analysis.interpreter.run import Run

DECORATORS = ("errorhandler", "app_errorhandler", "exception_handler")
_METHODS = ("register_error_handler", "add_exception_handler")
_APPLICATIONS = ("Starlette", "FastAPI")  # they take a table of `exception_handlers`
REGISTERING = frozenset({*_METHODS, *_APPLICATIONS})


def _cell(run: Run, cls: str) -> Obj:
    return shared.object_for(run, frozen.cell_reference(("error handlers", cls)))


def register(run: Run, classes: Value, handler: Value) -> None:
    functions = Value(0, tuple([ref for ref in handler.refs if ref.kind == FUNCTION]))
    for ref in classes.refs if functions.refs else ():
        if ref.kind == CLASS:
            heap.add(run, _cell(run, ref.what), VALUE, functions)
            shared.log(run, _cell(run, ref.what), VALUE, functions)


def register_from_call(run: Run, name: str, given: Arguments) -> None:
    if name in _METHODS and len(given.values()) == 2:
        register(run, *given.values())
    elif (table := given.keywords.get("exception_handlers")) is not None:
        for classes, handler, _ in mappings.entries(run, table, given.site)[0]:
            register(run, classes, handler)


def hand_over(run: Run, exception: Value, site: int) -> None:
    """Calls the handlers of the nearest class that has any."""
    for ref in exception.refs:
        one = with_refs(exception, (ref,))
        if ref.kind != INSTANCE or not holdings.deep(run, one).bits:
            continue
        run.wanted.update(dict.fromkeys((*DECORATORS, *_METHODS, *_APPLICATIONS)))
        cells = (_cell(run, cls) for cls in run.cls(ref.what).facts.order)
        held = (present(heap.read(run, cell, VALUE)) for cell in cells)
        for function in next((each for each in held if each.refs), NOTHING).refs:
            given = [one]
            if len(run.function(function.what).parameter_names) > 1:
                given.insert(0, heap.opaque(run, NOTHING, site, "request"))
            call = partial(calls.call, run, Value(0, (function,)), Arguments(site, given))
            merging.perhaps(run, call)
