from itertools import islice

import pytest
from hypothesis import given
from hypothesis import strategies as st

from flowlint.theory import AtMost, Avoiding, LimitReached, environments, implementations
from tests.theory.oracles import (
    all_relations,
    closed,
    flows,
    interfaces,
    maxima,
    proper_pairs,
    seeded,
    some,
)


def crown(size):
    """Each input is forbidden only its own output, so every preorder of the outputs is maximal."""
    pairs = [(f"in{number}", f"out{number}") for number in range(size)]
    return Avoiding([port for pair in pairs for port in pair], dict(pairs).values(), pairs)


@seeded
@given(interfaces())
def test_maximal_members_agree_with_brute_force(interface):
    for family in (implementations(interface), environments(interface)):
        found = [flows(relation) for relation in family.maximal()]
        assert len(found) == len(set(found))
        assert set(found) == maxima(all_relations(family.ports, family.targets, family.forbidden))


FOUR_TARGETS = all_relations("awxyz", "wxyz")


@seeded
@given(some(proper_pairs("awxyz", "wxyz"), max_size=6), some(proper_pairs("awxyz", "wxyz")))
def test_larger_searches_agree_with_brute_force_from_any_start(forbidden, start):
    family, start = Avoiding([*"awxyz"], [*"wxyz"], forbidden), set(sorted(start)[::5])
    expected = maxima(pairs for pairs in FOUR_TARGETS if not pairs & forbidden)
    assert sorted(map(sorted, map(flows, family.maximal()))) == sorted(map(sorted, expected))
    assert set(map(flows, family.maximal(containing=start))) == {m for m in expected if start <= m}


@seeded
@given(some(proper_pairs("abcstuvwxyz", "stuvwxyz"), min_size=3, max_size=14))
def test_nothing_can_be_added_to_a_maximal_member(forbidden):
    family = Avoiding([*"abcstuvwxyz"], [*"stuvwxyz"], forbidden)
    for relation in islice(family.maximal(), 0, 12, 4):
        pairs = flows(relation) | {(port, port) for port in family.ports}
        assert closed(pairs) == flows(relation)
        assert relation in family
        for p, q in set(proper_pairs(family.ports, family.targets)) - pairs:
            assert any((a, p) in pairs and (q, b) in pairs for a, b in forbidden)


@pytest.mark.parametrize(("size", "preorders"), [(1, 1), (2, 4), (3, 29), (4, 355)])
def test_a_crown_has_one_maximal_member_for_each_preorder(size, preorders):
    assert len(list(crown(size).maximal())) == preorders


def test_members_are_listed_lazily():
    assert len(set(islice(crown(30).maximal(max_steps=2_000), 25))) == 25


def test_the_search_stops_at_its_limit():
    with pytest.raises(LimitReached, match="more than 500 steps"):
        list(crown(30).maximal(max_steps=500))


@seeded
@given(st.data())
def test_inclusion_by_rules_agrees_with_inclusion_by_members(data):
    pairs = some(proper_pairs("axy", "xy"))
    first, second = (Avoiding([*"axy"], [*"xy"], data.draw(pairs)) for _ in range(2))
    listed = AtMost(second.ports, second.targets, second.maximal())
    assert (first <= second) == (first <= listed) == (first.forbidden >= second.forbidden)
