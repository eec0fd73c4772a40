from dataclasses import replace
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from flowlint.theory import (
    Interface,
    PortMismatch,
    Step,
    TheoryError,
    check_compatible,
    check_parts,
    check_refines,
    check_well_formed,
    may_reach,
    no_flow,
)
from tests.theory.oracles import (
    interfaces,
    possible_flows,
    proper_pairs,
    refinements,
    seeded,
    systems,
    wholes,
)

designs = systems().flatmap(lambda parts: st.tuples(wholes(parts), st.just(parts)))


def without(parts, part):
    return [other for other in parts if other is not part]


def pairs_of(violations):
    return {(each.kind, each.interface, each.source, each.target) for each in violations}


def assert_allowed(steps, whole, parts):
    owners = {part.name: (part.ports, part.outputs, part.guarantee) for part in parts}
    owners[None] = (whole.ports, whole.inputs, whole.assume)
    for source, target, owner in steps:
        known, owned, forbidden = owners[owner]
        assert source in known and target in owned and (source, target) not in forbidden
    assert all(a.target == b.source and a.owner != b.owner for a, b in pairwise(steps))


@seeded
@given(designs, st.booleans())
def test_reachability_agrees_with_brute_force(design, with_environment):
    whole, parts = design
    within = whole if with_environment else None
    possible = possible_flows(parts, within)
    ports = frozenset().union(*(part.ports for part in parts))
    for source, target in proper_pairs(ports, ports):
        steps = may_reach(parts, source, target, within=within)
        assert (steps is not None) == ((source, target) in possible)
        if steps:
            assert (steps[0].source, steps[-1].target) == (source, target)
            assert_allowed(steps, whole, parts)


@seeded
@given(interfaces())
def test_well_formedness_agrees_with_brute_force(interface):
    broken = {(each.source, each.target) for each in check_well_formed(interface)}
    assert broken == interface.properties & possible_flows([interface], interface)


@seeded
@given(designs)
def test_parts_and_compatibility_agree_with_brute_force(design):
    whole, parts = design

    def unkept(environment):
        return {
            ("assumption", part.name, *pair)
            for part in parts
            for pair in part.assume & possible_flows(without(parts, part), environment)
        }

    assert pairs_of(check_compatible(parts)) == unkept(None)
    assert pairs_of(check_parts(whole, parts)) == (
        unkept(whole)
        | {("guarantee", "whole", *pair) for pair in whole.guarantee & possible_flows(parts)}
        | {("property", "whole", *pair) for pair in whole.properties & possible_flows(parts, whole)}
    )


@seeded
@given(designs)
def test_the_suggested_rule_closes_what_it_says(design):
    whole, parts = design
    for violation in check_parts(whole, parts):
        assert_allowed(violation.steps, whole, parts)
        owner, source, targets, closes_all = violation.repair
        rule = no_flow(source, targets)
        assert any((step.source, step.target) in rule for step in violation.steps)
        after = check_parts(
            whole if owner else replace(whole, assume=whole.assume | rule),
            [replace(p, guarantee=p.guarantee | rule) if p.name == owner else p for p in parts],
        )
        assert not closes_all or not pairs_of([violation]) & pairs_of(after)


def test_where_no_one_rule_closes_every_route_the_repair_says_so():
    parts = [
        Interface("a", "b", name="left"),
        Interface("a", "c", name="right"),
        Interface(["b", "c"], "z", name="merge"),
    ]
    (violation,) = check_parts(Interface("a", "z", guarantee=no_flow("a", "z")), parts)
    assert violation.repair == ("left", "a", ("b",), False)


def test_the_environment_cannot_read_an_internal_output():
    part = Interface("a", ["secret", "z"], guarantee=no_flow("secret", "z"))
    reader = Interface(["secret", "a"], assume=no_flow("secret", "a"), name="reader")
    assert check_parts(Interface("a", "z"), [part, reader]) == []
    (violation,) = check_parts(Interface("a", ["z", "secret"]), [part, reader])
    assert violation.steps == (Step("secret", "a", None),)


def test_parts_must_have_the_ports_of_the_whole():
    parts = [Interface("a", "x", name="one"), Interface("a", "x", name="two")]
    assert [fault.message for fault in check_parts(Interface("x", "y", name="all"), parts)] == [
        "one and two both output x",
        "y is an output of all, but of none of its parts",
        "x is an input of all, but its part two outputs it",
    ]
    with pytest.raises(TheoryError, match="one and two both output x"):
        check_compatible(parts)


@seeded
@given(st.data())
def test_refinement_follows_its_definition(data):
    original = data.draw(interfaces())
    refined = data.draw(refinements(original) | interfaces(original.inputs, original.outputs))
    assert (check_refines(refined, original) == []) == (
        refined.assume <= original.assume
        and refined.guarantee >= original.guarantee
        and refined.properties >= original.properties
    )


def test_a_refinement_has_the_same_ports():
    assert check_refines(Interface(["a", "x"], name="new"), Interface((), "x", name="old")) == [
        PortMismatch("a", "a is an input of new but not a port of old"),
        PortMismatch("x", "x is an input of new but an output of old"),
    ]
