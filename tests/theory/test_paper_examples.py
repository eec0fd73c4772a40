"""The car bus and the other examples of the paper."""

from dataclasses import replace

from flowlint.theory import (
    FlowContract,
    FlowRelation,
    Interface,
    Repair,
    SecurityLattice,
    Step,
    check_parts,
    check_well_formed,
    environments,
    implementations,
    no_flow,
    to_lattice,
)

SOURCES, TARGETS = ["distw_b_s", "distw_f_s"], ["distw_b_t", "distw_f_t"]
INPUTS, OUTPUTS = [*SOURCES, "wheel_tick"], [*TARGETS, "odometer"]
BUS = Interface(
    INPUTS,
    OUTPUTS,
    assume=no_flow(["wheel_tick", "odometer"], SOURCES),
    guarantee=no_flow("wheel_tick", TARGETS),
    properties=no_flow("wheel_tick", TARGETS),
    name="bus",
)
RECEIVING = Interface(OUTPUTS, name="receiving")
SYSTEM = Interface((), INPUTS + OUTPUTS, properties=BUS.properties, name="system")


def reached(relation, port):
    return {target for source, target in relation.pairs if source == port != target}


def the_two_implementations():
    found = implementations(BUS).maximal()
    return sorted(found, key=lambda relation: ("wheel_tick", "odometer") not in relation)


def test_the_bus_has_two_maximal_implementations_that_agree_on_the_warners():
    found = the_two_implementations()
    assert len(found) == 2
    for relation in found:
        lattice = to_lattice(relation)
        assert all(reached(relation, source) == set(OUTPUTS) for source in SOURCES)
        assert lattice.label_of("distw_f_t") == lattice.label_of("distw_b_t")
        assert all((target, "odometer") in relation for target in TARGETS)


def test_in_the_first_the_wheel_flows_to_the_odometer_which_flows_nowhere():
    first, _ = the_two_implementations()
    assert reached(first, "wheel_tick") == {"odometer"}
    assert reached(first, "odometer") == set()
    assert len(to_lattice(first)) == 7


def test_in_the_second_the_wheel_flows_nowhere_and_the_outputs_share_a_label():
    _, second = the_two_implementations()
    assert reached(second, "wheel_tick") == set()
    assert to_lattice(second).label_of("odometer").ports == set(OUTPUTS)
    assert len(to_lattice(second)) == 6


def test_the_bus_has_one_maximal_environment():
    assert [len(to_lattice(relation)) for relation in environments(BUS).maximal()] == [7]


def test_the_bus_has_a_lattice_contract_for_each_implementation():
    contracts = FlowContract.from_interface(BUS).lattice_contracts()
    assert sorted((len(c.assumption), len(c.guarantee)) for c in contracts) == [(7, 6), (7, 7)]


def test_i3_gains_the_join_of_the_two_sources():
    steps = [*no_flow(SOURCES, TARGETS), ("wheel_tick", "odometer")]
    lattice = to_lattice(FlowRelation(BUS.ports, OUTPUTS, steps))
    assert len(lattice) == 9
    added = [label.name for label in lattice if not label.ports]
    assert added == ["bottom", "distw_b_s | distw_f_s", "top"]
    assert lattice.join(*SOURCES) == lattice.meet(*TARGETS) == lattice["distw_b_s | distw_f_s"]


def test_the_property_holds_with_all_four_assumptions():
    assert check_well_formed(BUS) == []


def test_the_property_fails_through_the_odometer_when_only_the_wheel_is_assumed():
    found = check_well_formed(replace(BUS, assume=no_flow("wheel_tick", SOURCES)))
    assert [violation.target for violation in found] == TARGETS
    for violation in found:
        assert violation.steps == (
            Step("wheel_tick", "odometer", "bus"),
            Step("odometer", "distw_b_s", None),
            Step("distw_b_s", violation.target, "bus"),
        )
        assert violation.repair == Repair(None, "odometer", tuple(SOURCES), closes_all=True)


def test_the_system_holds_when_sending_keeps_the_wheel_from_the_warners():
    sending = Interface((), INPUTS, guarantee=no_flow("wheel_tick", SOURCES), name="sending")
    assert check_parts(SYSTEM, [sending, BUS, RECEIVING]) == []


def test_the_system_fails_without_that_guarantee():
    found = check_parts(SYSTEM, [Interface((), INPUTS, name="sending"), BUS, RECEIVING])
    assert [(v.kind, v.interface, v.source, v.target) for v in found] == [
        *(("assumption", "bus", "wheel_tick", source) for source in SOURCES),
        *(("property", "system", "wheel_tick", target) for target in TARGETS),
    ]
    assert found[-1].repair == Repair("sending", "wheel_tick", tuple(SOURCES), closes_all=True)


def test_confidentiality_times_integrity_is_the_diamond():
    confidentiality = SecurityLattice.chain("public", "secret")
    integrity = SecurityLattice.chain("trusted", "untrusted")
    assert [label.name for label in confidentiality] == ["public", "secret"]
    assert [label.name for label in integrity] == ["trusted", "untrusted"]
    diamond = confidentiality.product(integrity)
    assert len(diamond) == 4
    assert {(lower.name, upper.name) for lower, upper in diamond.covers} == {
        ("(public, trusted)", "(public, untrusted)"),
        ("(public, trusted)", "(secret, trusted)"),
        ("(public, untrusted)", "(secret, untrusted)"),
        ("(secret, trusted)", "(secret, untrusted)"),
    }


def test_three_inputs_into_two_unrelated_outputs_need_eight_labels():
    relation = FlowRelation(list("abcxy"), list("xy"), no_flow(list("abc"), list("xy")))
    assert len(to_lattice(relation)) == 8
