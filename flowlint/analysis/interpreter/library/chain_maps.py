"""`ChainMap`: a dictionary whose items are in others, as those are when it is used."""

from __future__ import annotations

from typing import TYPE_CHECKING

from flowlint.analysis.domain.values import (
    DICT,
    LENGTH,
    NOTHING,
    Value,
    join,
    mix,
    unknown,
    with_refs,
)
from flowlint.analysis.interpreter import heap, iteration
from flowlint.analysis.interpreter.arguments import Arguments
from flowlint.analysis.interpreter.library import mappings, sequences
from flowlint.analysis.interpreter.run import Run

if TYPE_CHECKING:
    from flowlint.analysis.interpreter.library import Function

NAME = "collections.ChainMap"
_MAPS = "maps"
_DEEPEST = 4  # chains within chains


def _make(run: Run, given: Arguments) -> Value:
    if not given.values():
        given = given.on(None, [mappings.empty(run, given.site)])
    record = {_MAPS: sequences.of_arguments(run, given), LENGTH: unknown()}
    return heap.new(run, DICT, NAME, given.site, record)


def is_among(value: Value) -> bool:
    for ref in value.refs:  # noqa: SIM110 (this is on the path of every subscript)
        if ref.kind == DICT and ref.what == NAME:
            return True
    return False


def flattened(run: Run, value: Value, site: int) -> Value:
    """The value, with a dictionary of what it shows now in the place of each chain."""
    merged = mappings.empty(run, site, tag=NAME)
    for each in reversed(_maps(run, value, site, _DEEPEST)):
        mappings.copy_into(run, merged, each, site)
    return with_refs(value, (*merged.refs, *_split(value)[1].refs))


def written(run: Run, value: Value, site: int) -> Value:
    """The value, with its first map in the place of each chain."""
    first, others = next(iter(_maps(run, value, site, _DEEPEST)), NOTHING), _split(value)[1]
    return join(first, others) if others.refs else mix(first, others)


def _maps(run: Run, value: Value, site: int, depth: int) -> list[Value]:
    """Those of the chains in the value, and of the chains among those."""
    found = iteration.elements(run, heap.load(run, _split(value)[0], _MAPS), site)
    maps = []
    for each in [found.each] if found.listed is None else found.listed:
        chains, others = _split(each)
        maps += [others] if others.refs else []
        maps += _maps(run, chains, site, depth - 1) if chains.refs and depth else []
    return maps


def _split(value: Value) -> tuple[Value, Value]:
    chains = tuple([ref for ref in value.refs if ref.kind == DICT and ref.what == NAME])
    others = tuple([ref for ref in value.refs if ref not in chains])
    return with_refs(value, chains), with_refs(value, others)


FUNCTIONS: dict[str, Function] = {NAME: _make}
