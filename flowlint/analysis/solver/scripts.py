"""A script's functions are only called as the script calls them.

Any other function is checked for every argument that it could be given. For a module that nothing
imports, one precise run from its top level can show that such a flow never happens.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from flowlint.analysis.domain.frozen import WHOLE_SCRIPT, Context, Outcome
from flowlint.analysis.project.facts import ProjectFacts
from flowlint.analysis.project.modules import Modules, body_of, short_name, split


def to_be_run(modules: Modules, outcomes: Mapping[Context, Outcome]) -> Iterator[Context]:
    """The scripts that have findings, and whose top level uses one of their functions."""
    units = (context[0] for context, outcome in outcomes.items() if outcome.findings)
    for key in dict.fromkeys(split(unit)[0] for unit in units):
        names = map(short_name, modules.by_key[key].header.digests)
        if any(modules.uses(body_of(key), name) for name in names) and _is_script(modules, key):
            yield body_of(key), (), WHOLE_SCRIPT


def _is_script(modules: Modules, key: str) -> bool:
    name = modules.names(key)[0]
    folder, _, last = name.rpartition(".")
    if modules.by_key[key].source.is_package or modules.is_regular(folder):
        return False
    if any(split(user)[0] != key for word in (last, "'" + last) for user in modules.users(word)):
        return False
    parts = set(name.split("."))
    return all(parts.isdisjoint(each.header.imported_packages) for each in modules.by_key.values())


def without_refuted(facts: ProjectFacts, outcomes: Mapping[Context, Outcome]) -> list[Outcome]:
    found: dict[str, set[Any]] = {}  # by the functions of which a script's run has seen all calls
    for (body, _, purpose), whole in outcomes.items():
        if purpose == WHOLE_SCRIPT:
            ends = set(map(_end, whole.findings))
            found |= dict.fromkeys(_seen_in_full(facts, body, whole, outcomes), ends)
    return [
        outcome._replace(findings=tuple(f for f in outcome.findings if _end(f) in found[unit]))
        if unit in found
        else outcome
        for (unit, _, purpose), outcome in outcomes.items()
        if purpose != WHOLE_SCRIPT
    ]


def _end(finding: tuple[Any, ...]) -> tuple[Any, ...]:
    source, target, _, _, trace = finding
    return source, target, trace[-1][1:3]


def _seen_in_full(
    facts: ProjectFacts, body: str, whole: Outcome, outcomes: Mapping[Context, Outcome]
) -> set[str]:
    modules, key = facts.modules, split(body)[0]
    if not whole.followed:
        return set()
    seen = {body, *(unit for unit in whole.followed if _is_private(facts, key, unit))}
    own = [(c[0], each) for c, each in outcomes.items() if split(c[0])[0] == key]
    callers: dict[str, set[str]] = {unit: set(modules.users(short_name(unit))) for unit in seen}
    for caller, outcome in own:
        for unit in seen.intersection(outcome.callees):
            callers[unit].add(caller)
    while unseen := {
        unit
        for unit in seen - {body}
        if any(each not in seen and split(each)[0] == key for each in callers[unit])
    }:
        seen -= unseen
    # Whatever runs the others may have them store a label for these to read.
    others = (each for unit, each in own if unit not in whole.callees and _can_be_named(unit))
    # What they store in `self` is only seen by other methods that nothing calls.
    stores = (record for each in others for key, record in each.published if key[0] != "field")
    return set() if any(held[0] for record in stores for _, held in record) else seen


def _can_be_named(unit: str) -> bool:
    return not short_name(unit).startswith(("<", "__"))


def _is_private(facts: ProjectFacts, key: str, unit: str) -> bool:
    """Whether it is the script's, and no library has been told of it."""
    owner = unit.rpartition(".")[0]
    if split(unit)[0] != key or facts.modules.is_decorated(unit):
        return False
    return not facts.classes.exists(owner) or not facts.classes.outside_bases(owner)
