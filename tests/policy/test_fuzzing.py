"""Whatever is written, a parser gives a result or a `PolicyError`."""

import json
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from flowlint.policy.arrows import parse_chain, parse_no_flows
from flowlint.policy.errors import PolicyError
from flowlint.policy.loading import parse_policy
from flowlint.policy.model import Position
from flowlint.policy.operands import parse_operand, parse_transfers
from flowlint.policy.selectors import parse_selector

HERE = Position("flowlint.toml", 1)
seeded = settings(derandomize=True, max_examples=200, deadline=None, database=None)

TOKENS = [
    *"ab0.*?@()[]'\"|,:- \n\0²é\u00a0\ufb01\uff0e",
    *("->", "-/->", "raise ", "builtins.", "self", "return", "9" * 5000),
]
texts = st.lists(st.sampled_from(TOKENS) | st.characters(), max_size=8).map("".join)
PARSERS = [parse_selector, parse_no_flows, parse_chain, parse_operand, parse_transfers]

VALID = {
    "ignore": ["IFC302"],
    "roots": ["src"],
    "exclude": ["build/"],
    "presets": [],
    "disable": ["off"],
    "interfaces": {
        "i": {"inputs": ["a"], "outputs": ["b"], "guarantee": ["a -/-> b"], "module": "m"},
        "j": {"parts": ["i"], "refines": "i", "can-flow": ["b"], "cwe": 1, "implicit": False},
        "off": {"reason": "r"},
    },
    "ports": {"a": ["f()", {"at": "g(0)", "when": {"0": [1]}, "except": ["x"], "item": 0}]},
    "declassify": [{"known": "f", "parts": ["p"], "after": ["g"], "from": ["a"], "to": "b"}],
    "models": [
        {"call": "f", "flows": ["0 -> return"], "calls": [{"function": "0"}], "returns": "list"},
        {"name": ["n"], "same-as": "m", "extends": ["dict"]},
    ],
}
JUNK = [0, -1, 1.5, True, "", "i", "a -/-> a", "\0", [], [[]], [1], [{}], {}, {"": ""}, {"a": {}}]


@pytest.mark.parametrize("parser", PARSERS)
@seeded
@given(texts)
def test_parsers_raise_only_policy_errors(parser, text):
    try:
        assert parser(text, HERE)
    except PolicyError as error:
        assert str(error).startswith("flowlint.toml:1: ")
        assert str(error).isprintable()
        assert len(str(error)) < 2000


def inline(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(k)} = {inline(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(inline, value)) + "]"
    return json.dumps(value)


def with_one_replaced(value, junk):
    for key, child in value.items() if isinstance(value, dict) else enumerate(value):
        deeper = with_one_replaced(child, junk) if isinstance(child, dict | list) else ()
        for replacement in (junk, *deeper):
            copy = value.copy()
            copy[key] = replacement
            yield copy


@pytest.mark.parametrize("junk", JUNK, ids=ascii)
def test_any_value_in_any_position(load, junk):
    def text_of(policy):
        return "\n".join(f"{key} = {inline(value)}" for key, value in policy.items())

    assert load(text_of(VALID)).rules
    for policy in with_one_replaced(VALID, junk):
        try:
            load(text_of(policy))
        except PolicyError as error:
            assert 1 <= error.line <= len(VALID)


@seeded
@given(st.lists(st.lists(st.sampled_from("abcde"), min_size=1, max_size=4), max_size=5))
def test_a_pinned_lattice_agrees_with_brute_force(chains):
    ports = sorted({port for chain in chains for port in chain})
    allowed = {
        (chain[i], later) for chain in chains for i in range(len(chain)) for later in chain[i:]
    }
    for middle, source, target in product(ports, repeat=3):
        if {(source, middle), (middle, target)} <= allowed:
            allowed.add((source, target))
    text = f"interfaces.i.can-flow = {inline(['->'.join(chain) for chain in chains])}"
    forbidden = [(rule.source, rule.target) for rule in parse_policy(text, "flowlint.toml").rules]
    assert sorted(forbidden) == sorted(set(product(ports, repeat=2)) - allowed)
