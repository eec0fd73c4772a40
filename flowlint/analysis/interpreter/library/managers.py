"""The parts of `contextlib` that enter another manager, or take what is printed."""

from __future__ import annotations

from typing import TYPE_CHECKING

from flowlint.analysis.domain.values import NONE, NOTHING, OUTSIDE, Value
from flowlint.analysis.interpreter import generators, handling, heap, iteration, special_methods
from flowlint.analysis.interpreter.arguments import Arguments
from flowlint.analysis.interpreter.run import Run

if TYPE_CHECKING:
    from flowlint.analysis.interpreter.library import Function, Method

_REDIRECTION = "contextlib.redirect_stdout"
_STREAM = "new_target"


def _enter_context(enter: str, leave: str) -> Method:
    def call(run: Run, _: Value, given: Arguments) -> Value | None:
        manager, site = given.get(0, "cm"), given.site
        if manager is None:
            return None

        def leave_it() -> Value:
            special_methods.call(run, manager, leave, [NONE] * 3, site)
            iteration.resume(run, manager, site)
            return NOTHING

        entered = handling.entered(run, manager, enter, site)
        generators.later(run, site, leave_it, NOTHING)
        return entered

    return call


def _redirect(run: Run, given: Arguments) -> Value | None:
    stream = given.get(0, _STREAM)
    if stream is None:
        return None
    run.is_rough = True  # only a run that follows the calls sees what they print
    return heap.new(run, OUTSIDE, _REDIRECTION + "()", given.site, {_STREAM: stream})


def stream_of(run: Run, manager: Value) -> Value | None:
    """Where `print` writes inside the `with` of this manager, if that changes it."""
    if manager.refs and all(ref.what == _REDIRECTION + "()" for ref in manager.refs):
        return heap.load(run, manager, _STREAM)
    return None


FUNCTIONS: dict[str, Function] = {_REDIRECTION: _redirect}
METHODS: dict[str, Method] = {
    "enter_context": _enter_context("__enter__", "__exit__"),
    "enter_async_context": _enter_context("__aenter__", "__aexit__"),
}
