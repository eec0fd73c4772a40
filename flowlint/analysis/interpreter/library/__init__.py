"""The parts of the standard library that need more than a model in TOML can say: those that
keep positions, keys or constants, or that reach into the language itself.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

from flowlint.analysis.domain.values import (
    CONTAINERS,
    INSTANCE,
    NONE,
    PLACE,
    SCALAR,
    SHARED,
    Value,
    mix,
)
from flowlint.analysis.interpreter import doubts, exceptions, holdings
from flowlint.analysis.interpreter.arguments import Arguments
from flowlint.analysis.interpreter.run import Run
from flowlint.analysis.rules.matches import Matches

# Each gives None to say that it does not apply to these arguments.
Function = Callable[[Run, Arguments], Value | None]
Method = Callable[[Run, Value, Arguments], Value | None]

# What a library's own name, such as `os.environ`, is taken to support.
_METHODS_OF_NAMES = {"get", "pop", "setdefault", "update", "copy", "items", "values"}
# With an unknown receiver, these may be anything, such as a request to a server.
_LOOK_UPS = {"get", "pop", "setdefault", "index", "count", "copy", "values", "items", "keys"}
_PACKAGING = {"format", "update", "substitute", "safe_substitute", "_replace", "model_construct"}


@cache
def _tables() -> tuple[dict[str, Function], dict[str, Method], dict[str, Method]]:
    from flowlint.analysis.interpreter.library import (
        chain_maps,
        conversions,
        copying,
        dict_views,
        iterators,
        managers,
        mappings,
        options,
        records,
        reductions,
        reflection,
        regular,
        sequences,
        sets,
        settings,
        strings,
        wrappers,
    )

    functions: dict[str, Function] = {}
    methods: dict[str, Method] = {}
    for module in (
        chain_maps,
        conversions,
        copying,
        iterators,
        managers,
        mappings,
        options,
        records,
        reductions,
        reflection,
        regular,
        sequences,
        settings,
        strings,
        wrappers,
    ):
        functions.update(module.FUNCTIONS)
    methods.update(dict_views.METHODS)
    for module in (iterators, managers, mappings, records, regular, sequences, sets, settings):
        methods.update(module.METHODS)
    return functions, methods, strings.METHODS


def is_known(matches: Matches) -> bool:
    return not _tables()[0].keys().isdisjoint(matches.names)


def only_packages(name: str) -> bool:
    """Whether the method is known to put its keyword arguments into its result or its receiver."""
    return name.rpartition(".")[2] in _PACKAGING


def call(run: Run, name: str, matches: Matches, given: Arguments) -> Value | None:
    functions, methods, string_methods = _tables()
    result = None
    for each in (name, *matches.names):
        if each in functions:
            result = functions[each](run, given)
            break
    else:
        receiver, method = given.receiver, name.rpartition(".")[2]
        if (
            receiver is None
            and name.startswith(("str.", "list.", "dict.", "set."))
            and given.positional
        ):
            receiver, given = given.positional[0], given.on(None, given.positional[1:])
        if receiver is not None and (method in methods or method in string_methods):
            is_port = method == "write" and matches.parameter
            if is_port and any(ref.home == SHARED for ref in receiver.refs):
                return None  # a stream such as `sys.stdout` keeps nothing to be read
            result = _call_method(run, receiver, method, given, methods, string_methods)
    if result is not None:
        exceptions.may_stumble(run, given.site)
    return result


def _call_method(
    run: Run,
    receiver: Value,
    name: str,
    given: Arguments,
    methods: dict[str, Method],
    string_methods: dict[str, Method],
) -> Value | None:
    refs = [ref for ref in receiver.refs if ref.kind != PLACE]
    is_container = bool(refs) and all(
        ref.kind in CONTAINERS or ref.kind == INSTANCE for ref in refs
    )
    is_name = any(ref.home == SHARED and ref.key[0] == "outside" for ref in refs)
    if is_name and len(refs) == len(receiver.refs) and name not in _METHODS_OF_NAMES:
        return None
    if name in string_methods and not is_container:
        result = string_methods[name](run, receiver, given)
        if result is not None:
            return result
    is_scalar = bool(refs) and all(ref.kind < SCALAR for ref in refs)
    if name not in methods or is_scalar:
        return None
    result = methods[name](run, receiver, given)
    if result is NONE and given.site != run.frame.discarded and not is_container:
        return None  # a library's `append` or `sort` gives a result, where a list's gives none
    if result is None or name not in _LOOK_UPS or all(ref.kind in CONTAINERS for ref in refs):
        return result
    asked = holdings.deep_all(run, given.values())
    return mix(result, doubts.gathered(run, asked))
