"""What a summary or a stored value gives out, as far as the search for labels is concerned."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

from flowlint.analysis import bounds
from flowlint.analysis.domain import frozen, traces
from flowlint.analysis.domain.frozen import Label, Reference, Summary
from flowlint.analysis.domain.values import (
    CLASS,
    CLOSURE,
    FUNCTION,
    INSTANCE,
    OUTSIDE,
    PLACE,
    SHARED,
    Step,
)
from flowlint.analysis.rules.clearing import BLURRED, SMEARED, STORED

Thing = tuple[str, Any]  # a key of `Relevance._effects`, and which one of that kind


class Leads(NamedTuple):
    """Through these, some objects may give out a label that they do not hold."""

    things: list[Thing]
    outside_names: list[str]
    tags: list[tuple[Any, ...]]  # of values that a selector may go on from


class Offer(NamedTuple):
    is_hot: bool  # it gives out a label, or takes a key that may select a source
    stored_origins: set[Step]  # of the labels that it has from shared objects
    uses: list[Thing]  # of inputs whose class it does not know
    offers_labels: bool  # it passes a label to code that its callers choose
    offers_to_captured: bool  # it passes a label to code that the function around it was given
    registers: bool  # it stores an input in a shared object
    leads: Leads


def leads_of(references: Iterable[Reference]) -> Leads:
    things: list[Thing] = []
    names = []
    tags = []
    for kind, what, home, key, _ in references:
        if kind == FUNCTION:
            things.append(("unit", what))
        elif kind in (CLASS, INSTANCE):
            things.append(("class", what))
        elif kind == OUTSIDE:
            names.append(what)
        elif kind == PLACE and what[0] != "port":
            tags.append(what)
        if home == SHARED and key[0] in ("object", "part", "outside"):
            things.append(("shared", key))
    return Leads(things, names, tags)


def offer_of(plain: tuple[Any, ...], is_sparing: bool) -> Offer:
    summary = Summary._make(plain)
    unwound = 1 if is_sparing else bounds.UNWOUND_CALLS
    raised = tuple([each for each in summary.raised[0] if _is_raised_nearby(each, unwound)])
    values = [summary.result, (raised, ()), *(effect[2] for effect in summary.effects)]
    values += [held for _, record in summary.objects for _, held in record]
    values.append((summary.raise_condition + summary.fail_condition, ()))
    given_out = [
        label
        for value in (values if summary.touches_ports else ())
        for label in value[0]
        if type(label[0]) is str and not label[1] & SMEARED
    ]
    # A library's class is a weaker guess: a parameter named `request` may be any framework's.
    assumed = {path for path, _, what in summary.open if ":" in (what or "")}
    leads = leads_of(each for value in values for each in value[1])
    return Offer(
        bool(given_out) or any(use == frozen.AS_KEY for _, use, _ in summary.open),
        {label[3][0] for label in given_out if label[1] & STORED},
        [("use", use) for path, use, _ in summary.open if path not in assumed],
        summary.offers_labels,
        summary.offers_labels and any(path[0] == CLOSURE for path, _, _ in summary.open),
        any(effect[0][2] == SHARED for effect in summary.effects),
        Leads([*dict.fromkeys(leads.things)], [*set(leads.outside_names)], leads.tags),
    )


def _is_raised_nearby(label: Label, unwound: int) -> bool:
    return not label[1] & BLURRED and sum(step[0] == traces.RAISE for step in label[3]) <= unwound
