"""No leak is lost when the functions of a program are each in a module of their own."""

import shutil

import pytest

from flowlint.analysis import bounds
from tests.language.cases import HERE, POLICY, Mark, find_cases, marks_in
from tests.language.checking import flagged_lines
from tests.language.generated.comparing import observe
from tests.language.generated.programs import generate
from tests.language.spreading import spread

# `globals()` is another dictionary in another module.
CASES = [
    case
    for case in find_cases(HERE)
    if case.path.suffix == ".py" and "globals()" not in case.path.read_text(encoding="utf-8")
]


def flagged_when_spread(text, policy, folder):
    shutil.copyfile(policy, folder / POLICY)
    for name, module in spread(text).items():
        (folder / name).write_text(module, encoding="utf-8")
    return {line for _, line in flagged_lines(folder)}


@pytest.mark.parametrize("is_sparing", [False, True], ids=["small", "sparing"])
@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_pairs(case, is_sparing, tmp_path, monkeypatch):
    if is_sparing:
        monkeypatch.setattr(bounds, "EFFORT", -1)
    text = case.path.read_text(encoding="utf-8")
    leaks = {line for line, mark in marks_in(text).items() if mark is Mark.LEAK}
    assert leaks <= flagged_when_spread(text, case.policy, tmp_path)


@pytest.mark.parametrize("seed", range(40))
def test_random_programs(seed, tmp_path):
    program = generate(seed)
    flagged = flagged_when_spread(program, HERE / "implicit" / POLICY, tmp_path)
    assert observe(program).differing <= flagged


def test_each_definition_gets_a_module_and_keeps_its_lines():
    modules = spread("def one():\n    return 1\ndef two():\n    return one()\ntwo()")
    assert modules["two_module.py"].split("\n")[:3] == [
        "from one_module import one",
        "",
        "def two():",
    ]
    assert modules["program.py"] == "\n\nfrom two_module import two\n\ntwo()"
