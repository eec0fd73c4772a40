"""Tells without running a function that its mention of a source's name is about something else.

`os.path` and `self.data` have the last names of sources, and are far more common than those.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from flowlint.analysis.domain.values import OUTSIDE
from flowlint.analysis.interpreter.run import Run
from flowlint.source import ir


def may_read_a_source(run: Run, word: str) -> bool:
    unit = run.root.function.unit
    mentions = set(_mentions(unit.body, word))
    # As with `self.value()` beside every `member.value`, which could only be the bare method.
    must_be_called = run.is_sparing and not run.rules.may_select_attribute(word)
    receivers = [each for each, is_read in mentions if not (is_read and must_be_called)]
    return not mentions or not all(each and _is_harmless(run, each, word) for each in receivers)


def _mentions(node: tuple[Any, ...], word: str) -> Iterator[tuple[str | None, bool]]:
    """The variable before each `.word`, if it is one, and whether that is read and not called."""
    pending = [node]
    for each in pending:
        if word in each and each[0] != ir.CONSTANT:
            is_attribute = (
                len(each) > 3 and each[0] in (ir.ATTRIBUTE, ir.METHOD) and each[2] == word
            )
            if is_attribute:
                yield each[1][1] if each[1][0] == ir.NAME else None, each[0] == ir.ATTRIBUTE
            elif each[0] == ir.IMPORT or each[0] == ir.NAME:
                yield word, False
        pending += [part for part in each if type(part) is tuple]


def _is_harmless(run: Run, name: str, word: str) -> bool:
    function = run.root.function
    unit, outside = function.unit, run.world.outside
    if name == function.receiver_name and function.owner:
        member = run.member(function.owner, word)
        return member.matches.is_empty and not member.facts.marked and not member.facts.hint
    if name in unit.local_names or name in unit.cells or name in unit.captured:
        return name == word and "<import>" not in unit.words
    facts = run.ask(("global_name", function.module, name)).facts
    if name == word or facts.variables or not facts.references:
        return False
    for kind, what, *_ in facts.references:
        full = f"{what}.{word}"
        if kind != OUTSIDE or outside.match(full).name or outside.gives_labels(full):
            return False
    return True
