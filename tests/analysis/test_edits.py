"""What is kept through an edit is still true, and what an edit cannot touch is kept."""

import random
from itertools import product

import pytest

from flowlint import Project, load_policy
from flowlint.analysis.project.facts import ProjectFacts
from flowlint.analysis.project.ledger import Ledger
from flowlint.analysis.project.modules import Module, Modules
from flowlint.analysis.solver.solver import Solver
from flowlint.source.module import SourceModule
from flowlint.source.outcomes import lower_batch
from tests.analysis.restructuring import MEMBERS, MODULES, NAMES, PATHS, Sketch
from tests.commands import project

SPELLINGS = ["first.Left.run", "pack.relay"]


def lowered(files):
    return [
        Module(SourceModule(path, (name,), "__init__" in path, files[path], outcome.lowered))
        for path, name, outcome in zip(
            PATHS, MODULES, lower_batch([files[path] for path in PATHS]), strict=True
        )
    ]


def every_question(facts):
    for module, name in product(MODULES, NAMES):
        yield from ((topic, module, name) for topic in ("global_name", "module_member"))
        yield "imported", "first", module, 0, name
        yield "hint", module, (("is", name),)
        yield "is_static", module, name
    for key, module in facts.modules.by_key.items():
        yield from (("function", f"{key}:{name}") for name in module.header.digests)
    for cls in facts.classes.all:
        yield from ((topic, cls) for topic in ("class_facts", "member_names", "family"))
        yield "has_own_fields", cls, facts.classes.order(cls)[-1]
        for name in MEMBERS:
            yield "member", cls, name, None
            yield from ((t, cls, name) for t in ("is_plain_member", "overriders", "orders_after"))
    yield from (("attribute", name) for name in MEMBERS + NAMES)


@pytest.mark.parametrize("seed", range(4))
def test_exactly_the_changed_facts_are_struck_out(seed):
    chance = random.Random(seed)
    sketch = Sketch(chance)
    modules = lowered(sketch.files())
    kept, ledger, before = ProjectFacts(Modules(modules), SPELLINGS), Ledger(), {}
    for step in range(60):
        fresh = ProjectFacts(Modules(modules), SPELLINGS)
        changed = {n for n, (asked, old) in before.items() if not fresh.still_holds(asked, old)}
        assert ledger.move_to(kept) == changed, f"after {step} edits"
        questions = list(every_question(fresh))
        answers = list(map(fresh.answer, questions))
        for question in chance.sample(questions, len(questions)):
            assert kept.answer(question) == fresh.answer(question), f"{question}, {step} edits"
        for pattern in ("*e*", "'*", "=*"):
            assert kept.modules.words.like(pattern) == fresh.modules.words.like(pattern)
        for module, name, other in product(MODULES, NAMES[:3], MODULES):
            asked = module, name, (other, name)
            assert kept.names.may_mean(*asked) == fresh.names.may_mean(*asked)
        pairs = zip(questions, answers, strict=True)
        before.update(zip(ledger.numbers_of(questions), pairs, strict=True))
        before = {number: pair for number, pair in before.items() if number not in changed}
        ledger.note_answers(kept)
        sketch.edit()
        edited = zip(modules, lowered(sketch.files()), strict=True)
        modules = [old if old.source[:4] == new.source[:4] else new for old, new in edited]
        assert kept.update(modules)


@pytest.mark.parametrize("seed", range(4, 7))
def test_a_restructured_project_gives_the_answer_of_a_cold_run(tmp_path, seed):
    sketch = Sketch(random.Random(seed))
    policy = load_policy(project(tmp_path, sketch.files()))
    kept, answers = Project(policy, cache=False), set()
    for step in range(30):
        cold = Project(policy, cache=False).check()
        assert Project(policy).check() == cold, f"from the disk, after {step} edits"
        assert kept.check() == cold, f"in memory, after {step} edits"
        answers.add(repr(cold))
        sketch.edit()
        project(tmp_path, sketch.files())
    assert len(answers) > 2


SHOP = """\
from probe import sink, source
total = source()  # flow-label: bottom
def token():
    return source()
def show():
    heading = "shown"
    if 1:
        sink(token())
def idle(count):
    return count + 1
"""


@pytest.mark.parametrize(
    ("old", "new", "solves_in_memory", "solves_from_disk"),
    [
        ("def token", "# moves every line\n\ndef token", 0, 0),
        ("count + 1", "round(count)", 0, 0),
        ('"shown"', '"typed"', 0, 1),
        ("count + 1", "sink(source())", 1, 1),
        ("count + 1", "sink(token())", 1, 1),
        ("count + 1", "sink(total)", 1, 1),
        ("return source()", "return 0", 1, 1),
        ("if 1:", "if 0:", 1, 1),
    ],
)
def test_the_solver_rests_unless_it_would_see_the_edit(
    tmp_path, monkeypatch, old, new, solves_in_memory, solves_from_disk
):
    policy = load_policy(project(tmp_path, {"shop.py": SHOP}))
    kept = Project(policy, cache=False)
    assert kept.check() == Project(policy).check()
    project(tmp_path, {"shop.py": SHOP.replace(old, new)})
    cold = Project(policy, cache=False).check()
    solvers, solve = [], Solver.solve
    monkeypatch.setattr(Solver, "solve", lambda *a: (solvers.append(a[0]), solve(*a)))
    assert (kept.check(), len(solvers)) == (cold, solves_in_memory)
    solvers.clear()
    assert (Project(policy).check(), len(solvers)) == (cold, solves_from_disk)
