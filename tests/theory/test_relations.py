import pytest
from hypothesis import given

from flowlint.theory import FlowRelation, Interface, TheoryError
from tests.theory.oracles import closed, flows, relations, seeded


@seeded
@given(relations())
def test_the_steps_give_the_relation_back_and_none_is_spare(relation):
    steps = relation.steps()
    assert closed(steps) == flows(relation)
    assert FlowRelation.closure(relation.ports, relation.targets, steps) == relation
    assert all(closed(set(steps) - {step}) != flows(relation) for step in steps)


def test_only_targets_flow_to_themselves():
    relation = FlowRelation(["a", "x"], ["x"])
    assert relation.pairs == {("x", "x")}
    assert ("x", "x") in relation
    assert ("a", "a") not in relation


def test_one_string_is_one_port():
    assert Interface("card", "log").ports == {"card", "log"}


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: FlowRelation([*"abc"], [*"bc"], [("a", "b"), ("b", "c")]), "but a not to c"),
        (lambda: FlowRelation([*"ab"], "b", [("b", "a")]), "a is not a target"),
        (lambda: FlowRelation("a", "b"), "the target b is not a port"),
        (lambda: Interface("a", "a"), "a is both an input and an output"),
        (lambda: Interface("a", "x", guarantee=[("x", "x")]), "x always flows to itself"),
        (lambda: Interface("a", "x", guarantee=[("x", "a")]), "a is not an output"),
        (lambda: Interface("a", "x", assume=[("a", "x")]), "x is not an input"),
        (lambda: Interface("a", "x", properties=[("q", "x")]), "q is not a port"),
    ],
)
def test_what_breaks_a_definition_is_named(build, message):
    with pytest.raises(TheoryError, match=message):
        build()
