"""An attribute that is a port counts when the instance that holds it is written as a whole."""

import pytest

import flowlint

POLICY = """
[ports]
card = ["app.Card.number"]
log = ["print(*)"]

[interfaces.payments]
guarantee = ["card -/-> log"]
implicit = false
"""
CARD = """\
from dataclasses import dataclass

@dataclass
class Card:
    holder: str
    number: str
"""
MASKED = CARD + "    def __repr__(self):\n        return self.holder\n"


def flagged(tmp_path, code):
    (tmp_path / "flowlint.toml").write_text(POLICY)
    (tmp_path / "app.py").write_text(code)
    findings = flowlint.check_paths([tmp_path], policy=flowlint.load_policy(tmp_path))
    return [code.split("\n")[finding.line - 1].strip() for finding in findings]


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        (CARD + "print(Card('a', 'b'))\n", ["print(Card('a', 'b'))"]),
        (CARD + "def show(card: Card):\n    print(card)\n", ["print(card)"]),
        (CARD + "def show(x):\n    print(x)\nshow(Card('a', 'b'))\n", ["show(Card('a', 'b'))"]),
        (CARD + "print(Card('a', 'b').holder)\n", []),
        (MASKED + "print(Card('a', 'b'))\n", []),
    ],
)
def test_the_whole_instance(tmp_path, code, expected):
    assert flagged(tmp_path, code) == expected


@pytest.mark.parametrize("parameter", ["card", "card: Card"])
def test_a_read_by_name_is_reported_once_where_it_is_used(tmp_path, parameter):
    code = CARD + f"def show({parameter}):\n    print(card.number)\nshow(Card('a', 'b'))\n"

    assert flagged(tmp_path, code) == ["print(card.number)"]
