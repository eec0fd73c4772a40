"""Built-in functions that make a number, a string or a truth value."""

from __future__ import annotations

import builtins
from functools import partial
from typing import TYPE_CHECKING

from flowlint.analysis.domain.values import (
    ANY_ATTRIBUTE,
    CONSTANT,
    CONTAINERS,
    LENGTH,
    NONE,
    NOTHING,
    OUTSIDE,
    PLACE,
    SUPPRESSED,
    TEXTS,
    Checks,
    Value,
    constant,
    derived,
    join,
    mix,
    unknown,
)
from flowlint.analysis.interpreter import (
    checks,
    exceptions,
    folding,
    heap,
    holdings,
    items,
    iteration,
    methods,
    operators,
    owners,
    special_methods,
    streams,
    text,
    truth,
)
from flowlint.analysis.interpreter.arguments import Arguments
from flowlint.analysis.interpreter.library import sequences
from flowlint.analysis.interpreter.run import Frame, Run
from flowlint.analysis.rules.clearing import SHOWN_CONSTANT

if TYPE_CHECKING:
    from flowlint.analysis.interpreter.library import Function

_SPECIAL_METHODS = {"int": "__int__", "float": "__float__", "abs": "__abs__", "hash": "__hash__"}
_SPECIAL_METHODS |= {"round": "__round__", "bytes": "__bytes__", "complex": "__complex__"}
_FOLDED = ("int", "float", "abs", "ord", "chr", "hex", "oct", "bin")
_MAY_FAIL = ("int", "float", "chr", "ord", "complex", "bytes")


def _scalar(name: str, run: Run, given: Arguments) -> Value:
    site = given.site
    first = given.get(0)
    if first is not None and name in _SPECIAL_METHODS:
        own = special_methods.call(run, first, _SPECIAL_METHODS[name], [], site, derived)
        if own is not None:
            return own
    if name in _FOLDED and given.is_fixed and not given.keywords:
        folded = folding.fold(run, getattr(builtins, name), given.positional, site)
        if folded is not None:
            return folded
    labels = holdings.deep_all(run, given.values())
    if name in _MAY_FAIL:
        exceptions.may_fail(run, "ValueError", labels, site, carried=labels)
    return derived(labels)


def _length(run: Run, given: Arguments) -> Value | None:
    value = given.get(0)
    if value is None:
        return None

    def plainly(rest: Value) -> Value:
        found = NOTHING
        for ref in rest.refs:
            if ref.kind == CONSTANT and isinstance(ref.what, str | bytes | tuple):
                found = join(found, constant(len(ref.what)))
            elif ref.kind in CONTAINERS and not rest.bits & run.atoms.ports:
                found = join(found, heap.content(run, ref, heap.read(run, ref, LENGTH)))
            elif ref.kind > PLACE:
                found = join(found, derived(heap.content(run, ref, heap.read(run, ref, LENGTH))))
            else:
                found = join(found, unknown())
        return mix(found, rest)

    return special_methods.call(run, value, "__len__", [], given.site, plainly) or plainly(value)


def _text(conversion: str, run: Run, given: Arguments) -> Value | None:
    if not given.values():
        return constant("")
    value = given.get(0, "object")
    if value is None:
        return None
    if conversion and len(given.values()) > 1:
        return derived(holdings.deep_all(run, given.values()), TEXTS)
    shown = text.formatted(run, value, given.site, conversion, given.get(1))
    if conversion == "s" and shown is not value:
        return checks.standing_for(shown, value, checks.ALL_MARKS)
    return shown


def _boolean(run: Run, given: Arguments) -> Value:
    value = given.get(0) or constant(False)
    answer, labels = truth.test(run, value, given.site)
    if answer is not None:
        return constant(answer)
    shown = Checks(checks.when(value, True), checks.when(value, False), {}, {})
    return checks.adding(derived(labels), shown)


def _print(run: Run, given: Arguments) -> Value:
    shown = NOTHING
    for value in (
        *given.positional,
        *filter(None, [given.star, given.keywords.get("sep"), given.keywords.get("end")]),
    ):
        shown = mix(shown, text.formatted(run, value, given.site, "s"))
    if stream := given.keywords.get("file", run.stdout):
        methods.call_method(run, stream, "write", Arguments(given.site, [derived(shown, TEXTS)]))
    return NONE


def _divide(run: Run, given: Arguments) -> Value | None:
    if len(given.positional) != 2:
        return None
    left, right = given.positional
    parts = [operators.binary(run, name, left, right, given.site) for name in ("floordiv", "mod")]
    return iteration.sequence(run, "tuple", parts, given.site)


def _operator(name: str, run: Run, given: Arguments) -> Value | None:
    if len(given.positional) != 2:
        return None
    left, right = given.positional
    return operators.binary(run, name, left, right, given.site)


def _add_in_place(run: Run, given: Arguments) -> Value | None:
    if len(given.positional) != 2:
        return None
    left, right = given.positional
    return operators.in_place(run, "add", left, right, given.site)


def _cast(run: Run, given: Arguments) -> Value | None:
    value = given.get(1)
    return value and owners.made_from(run, value, given.positional[:1])


def _exception(name: str, run: Run, given: Arguments) -> Value:
    record = {"args": sequences.of_arguments(run, given), **given.keywords}
    if name.endswith("Group") and len(given.positional) == 2:
        record["message"], record["exceptions"] = given.positional
    elif given.positional:  # such as `value`, `code`, `errno` and `filename`
        record[ANY_ATTRIBUTE] = iteration.of_list(run, given.positional).each
    return heap.new(run, OUTSIDE, name + "()", given.site, record)


def _path(run: Run, given: Arguments) -> Value | None:
    value = given.get(0)
    if value is None:
        return None
    labels = mix(holdings.deep(run, value), streams.read(run, value, given.site))
    return checks.standing_for(derived(labels, TEXTS), value, checks.ALL_MARKS)


def _handled(run: Run, given: Arguments) -> Value:
    """The exception that is being handled, here or in a caller."""
    frame: Frame | None = run.frame
    while frame is not None and frame.handling is None:
        frame = frame.caller
    return (frame and frame.handling) or heap.opaque(run, NOTHING, given.site)


def _exception_info(run: Run, given: Arguments) -> Value:
    return iteration.sequence(
        run, "tuple", [unknown(), _handled(run, given), unknown()], given.site
    )


def _traceback_text(run: Run, given: Arguments) -> Value:
    return text.formatted(run, _handled(run, given), given.site, "s")


def _get_item(run: Run, given: Arguments) -> Value | None:
    if len(given.positional) != 2:
        return None
    return items.load_item(run, given.positional[0], given.positional[1], given.site)


def _set_item(run: Run, given: Arguments) -> Value | None:
    if len(given.positional) != 3:
        return None
    base, key, value = given.positional
    items.store_item(run, base, key, value, given.site)
    return NONE


def _join_url(run: Run, given: Arguments) -> Value | None:
    """A test of the whole address counts for the part that was added to the base."""
    added = given.get(1, "url")
    joined = derived(holdings.deep_all(run, given.values()), TEXTS)
    return added and checks.standing_for(joined, added, ~SHOWN_CONSTANT)


def _suppress(run: Run, given: Arguments) -> Value:
    record = {SUPPRESSED: sequences.of_arguments(run, given)}
    return heap.new(run, OUTSIDE, "contextlib.suppress()", given.site, record)


_EXCEPTIONS = [
    name
    for name, value in vars(builtins).items()
    if isinstance(value, type) and issubclass(value, BaseException)
]
_OPERATORS = ("add", "sub", "mul", "truediv", "floordiv", "mod", "pow", "xor")

FUNCTIONS: dict[str, Function] = {
    **{name: partial(_scalar, name) for name in {*_FOLDED, *_SPECIAL_METHODS}},
    **{name: partial(_exception, name) for name in _EXCEPTIONS},
    **{f"operator.{name}": partial(_operator, name) for name in _OPERATORS},
    "operator.concat": partial(_operator, "add"),
    **dict.fromkeys(("operator.iadd", "operator.iconcat"), _add_in_place),
    "operator.getitem": _get_item,
    "operator.setitem": _set_item,
    "urllib.parse.urljoin": _join_url,
    "sys.exception": _handled,
    "sys.exc_info": _exception_info,
    "traceback.format_exc": _traceback_text,
    "contextlib.suppress": _suppress,
    "pow": partial(_operator, "pow"),
    "divmod": _divide,
    "len": _length,
    "str": partial(_text, "s"),
    "repr": partial(_text, "r"),
    "ascii": partial(_text, "a"),
    "format": partial(_text, ""),
    "bool": _boolean,
    "print": _print,
    "os.fspath": _path,
    "typing.cast": _cast,
}
