"""The harness notices wrong marks, and scores what flowlint says."""

import sys

import pytest

from tests.language import checking, score
from tests.language.cases import HERE, POLICY, Case
from tests.language.confirming import contradicted_marks

BRANCH = "if source().isdigit():\n    sink(1)"


def write_case(folder, code, suite="explicit"):
    path = folder / "case.py"
    path.write_text(f"from probe import sink, source\n{code}\n", encoding="utf-8")
    return Case(path, HERE / suite / POLICY)


@pytest.mark.parametrize(
    ("suite", "code", "problem"),
    [
        ("explicit", "sink(source())", "2: depends on the secret"),
        ("explicit", "sink(source())  # false alarm", "2: depends on the secret"),
        ("explicit", "show = sink\nshow(source())", "3: depends on the secret"),
        ("explicit", "sink(object())  # leak", "2: does not depend on the secret"),
        ("explicit", "sink(1)  # allowed", "2: does not depend on the secret"),
        ("explicit", "if False:\n    sink(1)", "3: never runs"),
        ("explicit", "sink(1)  # unreachable", "2: runs, but is marked unreachable"),
        ("explicit", f"{BRANCH}  # leak", "3: does not depend on the secret"),
        ("implicit", BRANCH, "3: depends on the secret"),
        ("implicit", "for _ in source():\n    sink(1)", "3: depends on the secret"),
    ],
)
def test_running_contradicts_a_wrong_mark(tmp_path, suite, code, problem):
    case = write_case(tmp_path, code, suite)
    assert contradicted_marks(case, sys.executable) == [f"{case.path}:{problem}"]


def test_the_score_counts_known_faults_as_wrong(tmp_path, monkeypatch, capsys):
    lines = ["sink(source())  # leak", "sink(source())  # leak (missed)", "sink(1)", "sink(2)"]
    case = write_case(tmp_path, "\n".join([*lines, "sink(3)  # false alarm"]))
    monkeypatch.setattr(checking, "flagged_lines", lambda root: {("case.py", 2), ("case.py", 4)})
    assert score.main([str(tmp_path)]) == 1
    assert capsys.readouterr().out.replace(str(case.path.resolve()), "").splitlines() == [
        ":3: missed: sink(source())  # leak (missed)",
        ":4: false alarm: sink(1)",
        ":6: right now, so update its `# false alarm` mark: sink(3)  # false alarm",
        "3 of 5 sinks right (60.0%): 1 of 2 leaks, 2 of 3 near misses",
    ]
