import pytest

from flowlint.policy.errors import PolicyError
from flowlint.policy.model import Access, Operand, Position, Transfer
from flowlint.policy.operands import parse_operand, parse_transfers

HERE = Position("flowlint.toml", 3)


@pytest.mark.parametrize(
    ("text", "roots", "path"),
    [
        ("0", (0,), []),
        (" 0 | sql ", (0, "sql"), []),
        ("2:|*", ("2:", "*"), []),
        ("self[*]", ("self",), [("elements", None)]),
        ("1|parser.resolve", (1, "parser"), [("attribute", "resolve")]),
        ("0.text[-1]", (0,), [("attribute", "text"), ("item", -1)]),
        ("""return["a"]['*'][0]""", ("return",), [("item", "a"), ("item", "*"), ("item", 0)]),
    ],
)
def test_operands(text, roots, path):
    assert parse_operand(text, HERE) == Operand(roots, tuple(Access(*step) for step in path))


@pytest.mark.parametrize("text", ["", "0|", "a.b|c", "-1", "0x", "a[b]", "a[0", "a.0", "a()", "€"])
def test_bad_operands(text):
    with pytest.raises(PolicyError, match=r"flowlint\.toml:3: bad operand"):
        parse_operand(text, HERE)


def test_transfers_join_each_source_to_each_target():
    first, second, result = Operand((0,)), Operand(("1:",)), Operand(("return",))
    assert parse_transfers("0,1:->return", HERE) == [(first, result), (second, result)]


def test_an_arrow_in_a_key_is_text():
    item = Operand((0,), (Access("item", "a, -> b"),))
    assert parse_transfers('0["a, -> b"] -> self', HERE) == [Transfer(item, Operand(("self",)))]


@pytest.mark.parametrize("text", ["0", "0 ->", "-> return", "0 -> 1 -> return", "0 -/-> return"])
def test_bad_transfers(text):
    with pytest.raises(PolicyError, match="bad flow"):
        parse_transfers(text, HERE)
