from dataclasses import replace
from itertools import permutations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from flowlint.theory import (
    Incompatible,
    Interface,
    check_compatible,
    check_parts,
    check_refines,
    check_well_formed,
    compose,
    composed_guarantee,
    no_flow,
)
from tests.theory.oracles import possible_flows, proper_pairs, refinements, seeded, systems


def made_compatible(parts):
    """The parts, less the assumptions that they break among themselves."""
    broken = check_compatible(parts)
    return [
        replace(
            p, assume=p.assume - {(v.source, v.target) for v in broken if v.interface == p.name}
        )
        for p in parts
    ]


compatible_systems = systems(max_parts=4, free="ijk", max_inputs=3).map(made_compatible)


@seeded
@given(systems())
def test_the_composed_guarantee_agrees_with_brute_force(parts):
    whole = compose(made_compatible(parts))
    expected = set(proper_pairs(whole.ports, whole.outputs)) - possible_flows(parts)
    assert whole.guarantee == composed_guarantee(parts) == expected


@seeded
@given(compatible_systems)
def test_law_compatible_parts_implement_their_composition(parts):
    whole = compose(parts)
    assert check_parts(whole, parts) == []
    assert check_well_formed(whole) == []
    for part in parts:
        assert check_well_formed(part) or part.properties <= whole.properties


@seeded
@given(systems(min_parts=3, max_parts=4, max_inputs=3))
def test_law_of_incremental_design(parts):
    expected = composed_guarantee(parts)
    for whole, *rest in permutations(replace(part, assume=()) for part in parts):
        for part in rest:
            whole = compose([whole, part])
        assert whole.guarantee == expected


@seeded
@given(compatible_systems, st.data())
def test_law_of_independent_implementability(parts, data):
    whole = compose(parts)
    position = data.draw(st.integers(0, len(parts) - 1))
    refined = data.draw(refinements(parts[position]))
    assert check_refines(refined, parts[position]) == []
    assert check_parts(whole, [*parts[:position], refined, *parts[position + 1 :]]) == []


def test_the_environment_is_kept_from_helping_a_part():
    store = Interface("query", "secret", assume=no_flow("secret", "query"), name="store")
    front = Interface("request", "query", name="front")
    audit = Interface("secret", "log", name="audit")
    whole = compose([store, front, audit])
    assert whole.inputs == {"request"}
    assert whole.assume == no_flow(["secret", "log"], "request")


def test_incompatible_parts_come_with_their_counterexample():
    store = Interface("query", "secret", assume=no_flow("secret", "query"), name="store")
    with pytest.raises(Incompatible, match="store assumes secret -/-> query") as caught:
        compose([store, Interface("secret", "query", name="echo")])
    assert [each.steps for each in caught.value.violations] == [(("secret", "query", "echo"),)]
