"""`argparse`: the default of an option comes back as an attribute of what is parsed."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from flowlint.analysis.domain.values import NONE, Value, constant_of
from flowlint.analysis.interpreter import guessing, heap, iteration
from flowlint.analysis.interpreter.arguments import Arguments
from flowlint.analysis.interpreter.run import Run

if TYPE_CHECKING:
    from flowlint.analysis.interpreter.library import Function

_PARSER = "argparse.ArgumentParser"
_DEFAULT = "[default of "


def _destination(given: Arguments) -> str | None:
    named = [given.keywords["dest"]] if "dest" in given.keywords else given.positional
    names = [name for name in map(constant_of, named) if isinstance(name, str)]
    long_ones = [name for name in names if name.startswith("--")]
    return (long_ones or names)[0].lstrip("-").replace("-", "_") if names else None


def _keep(run: Run, given: Arguments, defaults: dict[str, Value]) -> None:
    for parser in heap.objects(given.receiver or NONE):
        for name, value in defaults.items():
            heap.add(run, parser, _DEFAULT + name, value)


def _add_argument(run: Run, given: Arguments) -> None:
    name, default = _destination(given), given.keywords.get("default")
    if name is not None and default is not None and default.bits:
        _keep(run, given, {name: default})


def _set_defaults(run: Run, given: Arguments) -> None:
    _keep(run, given, {name: value for name, value in given.keywords.items() if value.bits})


def _parse(method: str, run: Run, given: Arguments) -> Value | None:
    defaults = [
        (field.removeprefix(_DEFAULT), held)
        for parser in heap.objects(given.receiver or NONE)
        for field, held in heap.fields(run, parser).items()
        if isinstance(field, str) and field.startswith(_DEFAULT)
    ]
    if not defaults:
        return None
    site, labels = given.site, guessing.passed_labels(run, given.on(None))
    options = guessing.result_object(run, f"{_PARSER}().parse_args", site, labels)
    for name, held in defaults:
        heap.add(run, options.refs[0], name, held)
    if "known" not in method:
        return options
    return iteration.sequence(run, "tuple", [options, heap.opaque(run, labels, site)], site)


_PARSING = ("parse_args", "parse_known_args", "parse_intermixed_args")
FUNCTIONS: dict[str, Function] = {
    f"{_PARSER}.add_argument": _add_argument,
    f"{_PARSER}.set_defaults": _set_defaults,
    **{f"{_PARSER}.{method}": partial(_parse, method) for method in _PARSING},
}
