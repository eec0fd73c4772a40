"""Neither what was analysed before, nor the processes and their hash seeds, change an answer."""

import ast
import os
import random
import re
import subprocess
import sys
from pathlib import Path

import pytest

from flowlint import Project, load_policy
from tests.commands import POLICY, REPOSITORY, project
from tests.language.generated.programs import generate

CASES = REPOSITORY / "tests" / "language"
FOLDERS = sorted(file.parent for file in CASES.glob("*plicit/*/main.py"))
POLICIES = (
    POLICY,
    POLICY + "implicit = false\n",
    POLICY.replace('"probe.source()"', '"probe.source()", "*.code"'),
    POLICY + '[[declassify]]\nthrough = "links.relay"\nreason = "it masks"\n',
)
LINKS = """\
from probe import sink, source
import program_a
from program_b import *
shared = []
def relay(value):
    return value
class Box:
    def __init__(self, content):
        self.content = content
    def show(self):
        sink(self.content)
"""
USER = """\
from probe import sink, source
import links
class Crate(links.Box):
    def fill(self):
        self.content = source()
def keep():
    links.shared.append(source())
def spill():
    sink(links.shared)
links.Box(links.relay(source())).show()
Crate(1).show()
sink(links.relay(2))
"""


def files_of(folder):
    return {str(file.relative_to(folder)): file.read_text() for file in folder.rglob("*.py")}


def starting_files(chance):
    files = {"links.py": LINKS, "user.py": USER}
    for folder in chance.sample(FOLDERS, 3):
        own = files_of(folder)
        own[f"run_{folder.name}.py"] = own.pop("main.py")
        files |= own
    short, shorter = sorted(map(generate, chance.sample(range(1000), 12)), key=len)[1::-1]
    return files | {"program_a.py": short, "program_b.py": shorter}


def edited(text, chance):
    """A statement goes or moves down, or a secret or a constant becomes the other."""
    tree = ast.parse(text)
    statements = [node for node in ast.walk(tree) if isinstance(node, ast.stmt)]
    lines = text.split("\n")
    swaps = list(re.finditer(r"source\(\)|(?<=[(=] )\d+$|(?<=\()\d+(?=\))", text, re.MULTILINE))
    if swaps and chance.random() < 0.5:
        swap = chance.choice(swaps)
        new = "source()" if swap[0].isdigit() else "0"
        return text[: swap.start()] + new + text[swap.end() :]
    if not statements:
        return LINKS
    node = chance.choice(statements)
    if chance.random() < 0.3:
        lines.insert(node.lineno - 1, "")
    else:
        lines[node.lineno - 1 : node.end_lineno] = [" " * node.col_offset + "pass"]
    try:
        ast.parse("\n".join(lines))
    except SyntaxError:
        return text
    return "\n".join(lines)


def change_something(root, originals, chance):
    """Returns whether it was the policy."""
    file = chance.choice(sorted(root.rglob("*.py")))
    change = chance.choice(["edit"] * 6 + ["delete", "rename", "restore", "restore", "policy"])
    if change == "edit":
        file.write_text(edited(file.read_text(), chance))
    elif change == "delete":
        file.unlink()
    elif change == "rename":
        name = Path(chance.choice([*sorted(originals), "moved.py"])).name
        file.replace(file.with_name(name))
    elif change == "restore":
        project(root, originals, (root / "flowlint.toml").read_text())
    else:
        project(root, {}, chance.choice(POLICIES))
    return change == "policy"


@pytest.mark.parametrize("seed", range(3))
def test_stored_and_kept_work_gives_the_answer_of_a_cold_run(tmp_path, seed):
    chance = random.Random(seed)
    originals = starting_files(chance)
    project(tmp_path, originals)
    kept = Project(load_policy(tmp_path), cache=False)
    answers = set()
    for step in range(12):
        policy = load_policy(tmp_path)
        cold = Project(policy, cache=False).check()
        assert Project(policy).check() == cold, f"from the disk, after {step} changes"
        assert kept.check() == cold, f"in memory, after {step} changes"
        answers.add(repr(cold))
        if change_something(tmp_path, originals, chance):
            kept = Project(load_policy(tmp_path), cache=False)
    assert len(answers) > 2


@pytest.mark.parametrize("seed", range(4, 6))
def test_unsaved_edits_give_the_answer_of_a_cold_run(tmp_path, seed):
    chance = random.Random(seed)
    texts = starting_files(chance)
    policy = load_policy(project(tmp_path, texts))
    editor = Project(policy, keep_last_good=True)
    for step in range(10):
        name = chance.choice(["links.py", "user.py", chance.choice(sorted(texts))])
        editor.set_text(tmp_path / name, texts[name] + "half = (")
        editor.check()
        texts[name] = edited(texts[name], chance)
        editor.set_text(tmp_path / name, texts[name])
        cold = Project(policy, cache=False)
        for each, text in texts.items():
            cold.set_text(tmp_path / each, text)
        assert editor.check() == cold.check(), f"after {step} edits"
    assert editor.labels() == cold.labels()


def test_output_is_the_same_for_any_jobs_and_hash_seed(tmp_path):
    files = starting_files(random.Random(0))
    files |= {
        f"case_{n}.py": f.read_text() for n, f in enumerate(sorted(CASES.glob("*plicit/*.py"))[::5])
    }
    # Small projects are read in one process, whatever `--jobs` says.
    files |= {f"padding_{n}.py": f"# {n}{'.' * 97}\n" * 3000 for n in range(3)}
    project(tmp_path, files)

    def output(jobs, hash_seed, *options):
        command = [sys.executable, "-m", "flowlint", "check", "--format", "json", "--jobs", jobs]
        variables = os.environ | {"PYTHONHASHSEED": hash_seed}
        done = subprocess.run(
            [*command, *options], cwd=tmp_path, env=variables, capture_output=True
        )
        assert done.returncode == 1, done.stderr
        return done.stdout.splitlines()

    first = output("1", "0")
    assert output("2", "1", "--no-cache") == first
    (tmp_path / "padding_0.py").write_text("")  # so that the stored memo is used, not the result
    assert output("3", "2") == first
