"""The reference of the policy format stays true to the loader."""

import re
from pathlib import Path

import pytest

from flowlint.policy import declassifiers, document, drafts, models, places
from flowlint.policy.model import Position
from flowlint.policy.selectors import parse_selector

PAGE = (Path(__file__).parents[2] / "docs" / "policy.md").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "example", re.findall(r"```toml\n(.*?)```", PAGE, re.DOTALL), ids=lambda text: text.split()[0]
)
def test_examples_load(load, example):
    policy = load(example)
    assert policy.ports or policy.declassifiers or policy.call_models


def test_the_table_of_selectors_shows_every_kind():
    table = PAGE.split("### Selectors\n\n")[1].split("\n\n")[0]
    texts = [t for row in table.split("\n") for t in re.findall("`(.*?)`", row.split("|")[1])]
    kinds = {parse_selector(text, Position("policy.md", 0)).kind for text in texts}
    assert kinds == {"name", "result", "parameter", "item", "raise"}


def test_every_key_has_a_row():
    first_cells = " ".join(re.findall(r"^\| (.*?) \|", PAGE, re.MULTILINE))
    keys = (
        *document.SETTINGS,
        *drafts._KEYS,
        *places._KEYS,
        *declassifiers._KEYS,
        *models._CALL_KEYS,
        *models._NAME_KEYS,
        *models._CALLBACK_KEYS,
    )
    assert [key for key in keys if f"`{key}`" not in first_cells] == []
