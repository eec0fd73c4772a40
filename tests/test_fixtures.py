import re
import shutil
import subprocess
import sys

import pytest

import flowlint
from tests.commands import REPOSITORY, found

FIXTURES = REPOSITORY / "fixtures"
CASES = FIXTURES / "cases"
PROJECTS = sorted(p.parent for p in FIXTURES.rglob("flowlint.toml") if p.parent != CASES)


def marked(root, pattern):
    for path in sorted(root.rglob("*.py")):
        for number, line in enumerate(path.read_text().splitlines(), 1):
            if match := re.search(pattern, line):
                yield path, number, match


@pytest.mark.parametrize("root", PROJECTS, ids=lambda root: root.name)
def test_a_fixture_gives_the_findings_in_its_comments(root):
    expected = [
        f"{path.relative_to(root).as_posix()}:{number} {code}"
        for path, number, match in marked(root, r"# expect: (.*)")
        for code in match[1].split(", ")
    ]
    assert sorted(found(root)) == sorted(expected)
    assert bool(expected) == (root.name != "correct")


@pytest.mark.parametrize("root", PROJECTS, ids=lambda root: root.name)
def test_a_fixture_runs(root):
    [script] = root.glob("*.py")
    done = subprocess.run([sys.executable, "-B", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    if root.name == "shop":
        assert "4111111111111111" in done.stderr


@pytest.mark.parametrize(
    "case",
    sorted(p for p in CASES.iterdir() if p.suffix == ".py" or any(p.glob("*.py"))),
    ids=lambda case: case.stem,
)
def test_traces_end_on_exactly_the_leaks_of_a_case(case, tmp_path):
    for file in [CASES / "flowlint.toml", *([case] if case.is_file() else case.glob("*.py"))]:
        shutil.copy(file, tmp_path)
    findings = flowlint.check_paths([tmp_path])
    assert {finding.code for finding in findings} == {"IFC101"}
    ends = {(finding.trace[-1].path.name, finding.trace[-1].line) for finding in findings}
    assert ends == {(path.name, number) for path, number, _ in marked(tmp_path, r"# leak\b")}


def test_the_shop_is_reported_at_the_call_and_traced_to_the_logger():
    [finding] = flowlint.check_paths([FIXTURES / "shop"])
    assert (finding.source, finding.target, finding.cwe) == ("card", "log", 532)
    assert finding.path.name == "checkout.py"
    assert (finding.trace[-1].path.name, finding.trace[-1].line) == ("audit.py", 7)


def test_labels_in_the_clearance_lattice_leave_out_lower_ports():
    labels = {v.name: v.text for v in flowlint.get_labels([FIXTURES / "clearance" / "main.py"])}
    assert labels == {"main.briefing": "internal", "main.minutes": "secret"}
