"""A draft shows an edit before the solver runs, and never changes the answer that follows it."""

import random

import pytest

from flowlint import Project, load_policy
from flowlint.analysis.results import Superseded
from flowlint.analysis.solver import drafting
from flowlint.analysis.solver.solver import Solver
from flowlint.api.editing import EditedProject
from tests.analysis.restructuring import Sketch
from tests.commands import project

SHOP = """\
from probe import sink, source
def token():
    return source()
def send(value):
    sink(value)
def show():
    send(token())
def idle(count):
    return count + 1
"""


@pytest.fixture(autouse=True)
def drafts_for_small_projects(monkeypatch):
    monkeypatch.setattr(drafting, "FEWEST_STEPS", 0)


def edited_shop(root, old, new, is_superseded=lambda: False):
    policy = load_policy(project(root, {"shop.py": SHOP}))
    kept = EditedProject(policy, is_superseded)
    before = kept.check()
    project(root, {"shop.py": SHOP.replace(old, new)})
    cold = Project(policy, cache=False).check()
    assert cold != before
    return kept, cold


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("count + 1", "sink(source())"),
        ("count + 1", "send(token())"),
        ("def idle", "import probe\nprobe.sink(probe.source())\ndef idle"),
        ("def idle", "def new():\n    send(token())\ndef idle"),
        ("return source()", "return 0"),
        ("sink(value)", "sink(0)"),
        ("    sink(value)", "    copy = str(value)\n    sink(copy)"),
        ("def show():\n    send(token())\n", ""),
    ],
)
def test_a_draft_has_the_findings_of_a_cold_run(tmp_path, monkeypatch, old, new):
    kept, cold = edited_shop(tmp_path, old, new)
    with monkeypatch.context() as patch:
        patch.delattr(Solver, "solve")
        assert (kept.check(), kept.has_given_a_draft) == (cold, True)
    assert (kept.check(), kept.has_given_a_draft) == (cold, False)


def test_an_edit_with_far_reach_gets_no_draft_and_is_not_given_up(tmp_path, monkeypatch):
    monkeypatch.setattr(drafting, "MOST_RUNS", 0)
    kept, cold = edited_shop(tmp_path, "return source()", "return 0", lambda: True)
    assert (kept.check(), kept.has_given_a_draft) == (cold, False)


STORE = """\
from probe import sink, source
KEPT = []
def keep(): KEPT.append(source())
def show(): sink(KEPT)
"""


def edited_store(root, old, new):
    kept = EditedProject(load_policy(project(root, {"store.py": STORE})), lambda: False)
    assert kept.check()
    project(root, {"store.py": STORE.replace(old, new)})
    return kept


def test_a_wrong_draft_is_not_stored(tmp_path):
    kept = edited_store(tmp_path, "source())", "str())")
    assert kept.check() and kept.has_given_a_draft
    assert Project(kept.policy).check() == kept.check() == []


def test_there_is_no_draft_if_it_would_point_at_code_that_is_gone(tmp_path):
    kept = edited_store(tmp_path, "def keep(): KEPT.append(source())", "")
    assert (kept.check(), kept.has_given_a_draft) == ([], False)


@pytest.mark.parametrize("seed", range(3))
def test_after_any_drafts_and_interruptions_comes_the_answer_of_a_cold_run(tmp_path, seed):
    chance = random.Random(seed)
    sketch = Sketch(chance)
    policy = load_policy(project(tmp_path, sketch.files()))
    kept = EditedProject(policy, lambda: chance.random() < risk)
    drafts = interruptions = 0
    for step in range(40):
        risk = 0
        found, risk = kept.check(), chance.choice([0, 0.3])
        drafts += kept.has_given_a_draft
        try:
            found = kept.check() if kept.has_given_a_draft else found
        except Superseded:
            interruptions += 1
        else:
            assert not kept.has_given_a_draft
            assert found == Project(policy, cache=False).check(), f"after {step} edits"
        sketch.edit()
        project(tmp_path, sketch.files())
    assert drafts > interruptions > 0
