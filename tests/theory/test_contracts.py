from dataclasses import replace
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from flowlint.theory import (
    FlowContract,
    Incompatible,
    Interface,
    LatticeContract,
    SecurityLattice,
    TheoryError,
    check_compatible,
    check_refines,
    compose,
    no_flow,
)
from tests.theory.oracles import (
    all_relations,
    closed,
    flows,
    interfaces,
    joint_flows,
    maxima,
    refinements,
    seeded,
    systems,
)

contract = FlowContract.from_interface
fewer = settings(seeded, max_examples=50)


def implementations_of(parts):
    return joint_flows([(part.ports, part.outputs, part.guarantee) for part in parts])


@seeded
@given(interfaces())
def test_a_contract_goes_to_lattice_contracts_and_back(interface):
    original = contract(interface)
    choices = list(original.lattice_contracts())
    pairs = product(original.environments.maximal(), original.implementations.maximal())
    assert len(set(choices)) == len(choices) == len(list(pairs))
    assert FlowContract.from_lattice_contracts(choices) == original
    assert list(choices[0].flow_contract().lattice_contracts()) == choices[:1]


@seeded
@given(st.data())
def test_contracts_refine_as_their_interfaces_do(data):
    original = replace(data.draw(interfaces()), properties=())
    other = data.draw(refinements(original) | interfaces(original.inputs, original.outputs))
    listed = FlowContract.from_lattice_contracts(contract(other).lattice_contracts())
    expected = not check_refines(other, original)
    assert contract(other).refines(contract(original)) == expected
    assert listed.refines(contract(original)) == expected


@fewer
@given(systems(max_parts=2))
def test_composition_agrees_with_brute_force_and_with_the_interfaces(parts):
    first, second = map(contract, parts)
    assert first.compatible(second) == (not check_compatible(parts))
    if not first.compatible(second):
        with pytest.raises(Incompatible):
            first.compose(second)
        return
    whole = first.compose(second)
    assert set(map(flows, whole.implementations.maximal())) == maxima(implementations_of(parts))
    rivals = [(part, implementations_of([other])) for part, other in (parts, parts[::-1])]
    accepted = [
        environment
        for environment in all_relations(whole.ports, whole.inputs)
        if not any(
            closed(environment | each) & part.assume for part, rest in rivals for each in rest
        )
    ]
    assert set(map(flows, whole.environments.maximal())) == maxima(accepted)
    assert whole.refines(contract(compose(parts)))


@fewer
@given(systems(min_parts=3, free="i"))
def test_the_order_of_composing_contracts_does_not_change_the_implementations(parts):
    a, b, c = (contract(replace(part, assume=())) for part in parts)
    assert a.compose(b).compose(c) == a.compose(c.compose(b)) == a.compose(b, c)


def lattice_contract(*arguments, **rules):
    (only,) = contract(Interface(*arguments, **rules)).lattice_contracts()
    return only


def test_lattice_contracts_compose_and_refine_through_their_relations():
    reader = lattice_contract("query", "secret", assume=no_flow("secret", "query"))
    echo = lattice_contract("secret", "query")
    silent = lattice_contract("secret", "query", guarantee=no_flow("secret", "query"))
    assert silent.refines(echo)
    assert not echo.refines(silent)
    assert not reader.compatible(echo)
    assert reader.compatible(silent)
    (whole,) = reader.compose(silent)
    assert (whole.inputs, whole.outputs) == (set(), {"query", "secret"})
    assert [label.name for label in whole.guarantee] == ["bottom", "query", "secret", "top"]


def test_contracts_with_a_common_output_do_not_compose():
    with pytest.raises(TheoryError, match="both output x"):
        contract(Interface("a", "x")).compose(contract(Interface("b", "x")))


def test_the_lattices_of_a_contract_hold_just_its_ports():
    lattice = SecurityLattice.chain("a", "x")
    with pytest.raises(TheoryError, match="y must be in exactly one label"):
        LatticeContract("a", ["x", "y"], lattice, lattice)
    with pytest.raises(TheoryError, match="a is neither an input nor an output"):
        LatticeContract((), "x", lattice, lattice)
