from itertools import product

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from flowlint.theory import (
    FlowRelation,
    LimitReached,
    NotALattice,
    SecurityLattice,
    TheoryError,
    check_axioms,
    to_lattice,
    to_relation,
)
from tests.theory.oracles import layered_relations, proper_pairs, relations, seeded, some, subsets

any_relation = relations() | layered_relations()


def order_of(lattice):
    return {(a.name, b.name) for a, b in product(lattice, lattice) if lattice.can_flow(a, b)}


def least(candidates, order):
    return [a for a in candidates if all((a, b) in order for b in candidates)]


def is_lattice(names, order):
    return (
        all((a, a) in order for a in names)
        and all(a == b or (b, a) not in order for a, b in order)
        and all((a, c) in order for a, b in order for c in names if (b, c) in order)
        and len(least(names, order)) == 1
        and all(
            least([c for c in names if (a, c) in order and (b, c) in order], order)
            for a, b in product(names, names)
        )
    )


@seeded
@given(any_relation)
def test_theorem_1_the_result_is_a_lattice_that_orders_ports_as_the_relation_does(relation):
    lattice = to_lattice(relation)
    names, order = [label.name for label in lattice], order_of(lattice)
    assert is_lattice(names, order)
    assert check_axioms(names, order) is None
    for a, b in proper_pairs(relation.ports, relation.ports):
        assert lattice.can_flow(lattice.label_of(a), lattice.label_of(b)) == ((a, b) in relation)


@seeded
@given(any_relation)
def test_theorem_2_relation_to_lattice_and_back(relation):
    assert to_relation(to_lattice(relation), relation.targets) == relation


@st.composite
def lattices_of_ports(draw):
    """Lattices that meet the conditions of theorem 3, built without the translation."""
    sets = {frozenset(each) for each in draw(st.lists(some(range(4)), max_size=6))}
    for each in list(sets):
        sets |= {each & other for other in sets}
    labels, targets, steps = {"top": [], "bottom": []}, [], [("bottom", "top")]
    names = {}
    for number, each in enumerate(sorted(sets, key=sorted)):
        is_source = not any(other < each for other in sets - {frozenset()}) and draw(st.booleans())
        ports = [f"p{number}", f"q{number}"][: 1 if is_source else draw(st.integers(1, 2))]
        if each:
            names[each] = " = ".join(ports)
            labels[names[each]] = ports
            targets += [] if is_source else ports
            steps += [("bottom", names[each]), (names[each], "top")]
    steps += [(names[a], names[b]) for a, b in product(names, names) if a < b]
    return SecurityLattice(labels, steps), targets


@seeded
@given(lattices_of_ports())
def test_theorem_3_lattice_to_relation_and_back(example):
    lattice, targets = example
    assert to_lattice(to_relation(lattice, targets)) == lattice


def test_theorem_3_needs_nothing_but_bottom_below_a_port_that_is_no_target():
    labels = {"bottom": [], "x": ["x"], "a": ["a"], "top": []}
    lattice = SecurityLattice(labels, [("bottom", "x"), ("x", "a"), ("a", "top")])
    assert not to_lattice(to_relation(lattice, "x")).can_flow("x", "a")


@seeded
@given(any_relation)
def test_the_completion_has_exactly_the_cuts_of_the_order(relation):
    ports = relation.ports | {"bottom", "top"}
    order = relation.pairs | {
        pair for port in ports for pair in [(port, port), ("bottom", port), (port, "top")]
    }
    cuts = {
        frozenset(a for a in ports if all((a, b) in order for b in bounds))
        for bounds in subsets(ports - {"top"})
    }
    lattice = to_lattice(relation)
    holder = {port: lattice.label_of(port) for port in relation.ports}
    holder |= {"bottom": lattice.bottom, "top": lattice.top}
    found = [frozenset(p for p in ports if lattice.can_flow(holder[p], each)) for each in lattice]
    assert len(found) == len(cuts)
    assert set(found) == cuts


@seeded
@given(any_relation)
def test_joins_meets_covers_and_shared_labels_follow_the_order(relation):
    lattice = to_lattice(relation)
    names, order = [label.name for label in lattice], order_of(lattice)
    reverse = {(b, a) for a, b in order}
    for a, b in product(names, names):
        for bound, way in ((lattice.join, order), (lattice.meet, reverse)):
            assert [bound(a, b).name] == least([c for c in names if {(a, c), (b, c)} <= way], way)
    hasse = nx.transitive_reduction(nx.DiGraph([(a, b) for a, b in order if a != b]))
    assert {(a.name, b.name) for a, b in lattice.covers} == set(hasse.edges)
    graph = nx.DiGraph([*relation.pairs, *((port, port) for port in relation.ports)])
    cycles = set(map(frozenset, nx.strongly_connected_components(graph)))
    assert {label.ports for label in lattice if label.ports} == cycles


@seeded
@given(relations(max_ports=3), relations(max_ports=3))
def test_a_product_is_ordered_in_both_halves(first, second):
    left, right = to_lattice(first), to_lattice(second)
    both = left.product(right)
    for a, b, c, d in product(left, right, left, right):
        lower, upper = f"({a}, {b})", f"({c}, {d})"
        assert both.can_flow(lower, upper) == (left.can_flow(a, c) and right.can_flow(b, d))
        assert both.join(lower, upper).name == f"({left.join(a, c)}, {right.join(b, d)})"


@seeded
@given(relations(max_ports=6), st.data())
def test_the_check_of_the_axioms_agrees_with_their_definition(relation, data):
    names = sorted(relation.ports | {"0"})
    order = relation.pairs | {(a, a) for a in names} | {("0", a) for a in names}
    order ^= data.draw(some(product(names, names), max_size=1))
    assert (check_axioms(names, order) is None) == is_lattice(names, order)


@pytest.mark.parametrize(
    ("names", "pairs", "axiom", "pair"),
    [
        ("", "", "bottom", None),
        ("ab", "aa ab", "reflexive", ("b", "b")),
        ("ab", "aa bb ab ba", "antisymmetric", ("a", "b")),
        ("abc", "aa bb cc ab bc", "transitive", ("a", "c")),
        ("abc", "aa bb cc ac bc", "bottom", ("a", "b")),
        ("abc", "aa bb cc ab ac", "join", ("b", "c")),
    ],
)
def test_the_pair_at_fault_is_named(names, pairs, axiom, pair):
    assert check_axioms(list(names), map(tuple, pairs.split()))[:2] == (axiom, pair)


def test_a_lattice_with_two_rival_bounds_is_refused():
    steps = [tuple(step) for step in ["0a", "0b", "ax", "ay", "bx", "by", "xz", "yz"]]
    with pytest.raises(NotALattice, match="a and b have no least upper bound: x and y are both"):
        SecurityLattice([*"0abxyz"], steps)


def crown(size):
    sources, targets = ([f"{side}{n}" for n in range(size)] for side in ("in", "out"))
    pairs = [(a, b) for a in sources for b in targets if a[2:] != b[3:]]
    return FlowRelation(sources + targets, targets, pairs)


def test_the_completion_can_be_exponential_and_stops_at_its_limit():
    assert len(to_lattice(crown(6), max_labels=64)) == 2**6
    for size in (6, 30):
        with pytest.raises(LimitReached, match="more than 63 labels"):
            to_lattice(crown(size), max_labels=63)


def test_ports_may_be_called_top_and_bottom():
    lattice = to_lattice(FlowRelation(["bottom", "top"], "top", [("bottom", "top")]))
    assert [label.name for label in lattice] == ["(bottom)", "bottom", "top", "(top)"]


def test_labels_that_overlap_have_no_relation():
    diamond = SecurityLattice.chain("a", "b").product(SecurityLattice.chain("x", "y"))
    with pytest.raises(TheoryError, match="a must be in exactly one label, but is in 2"):
        to_relation(diamond)
