"""A scout saves the solver work, and whatever becomes of it, the findings stay the same."""

import json
import subprocess
import sys

import pytest

from tests.commands import REPOSITORY, project

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux has scouts")

# In a process of its own, since one with threads has no scouts.
SCRIPT = """\
import json, os, sys, threading
import flowlint
from flowlint.analysis.interpreter import attempts
from flowlint.analysis.solver import scouting

trouble = sys.argv[1]
scouting.RUNS_BEFORE_THE_FORK, scouting.FEWEST_STEPS = 0, 2
counts = {"forks": 0, "runs": 0}
real_fork, real_analyse, parent = os.fork, attempts.analyse, os.getpid()

def fork():
    if trouble == "no room":
        raise BlockingIOError
    child = real_fork()
    counts["forks"] += 1
    if child:  # the scout goes first, so that its work is certain to be there
        os.waitid(os.P_PID, child, os.WEXITED | os.WNOWAIT)
    else:
        scouting.time.sleep = lambda seconds: os._exit(0)
    return child

def analyse(*arguments):
    counts["runs"] += 1
    if os.getpid() != parent and trouble == "killed":
        os.kill(os.getpid(), 9)
    if os.getpid() != parent and trouble == "no memory":
        raise MemoryError
    return real_analyse(*arguments)

def check(jobs):
    counts.update(forks=0, runs=0)
    findings = flowlint.Project(flowlint.load_policy("."), jobs=jobs, cache=False).check()
    return {"findings": repr(findings), **counts}

os.fork, attempts.analyse = fork, analyse
if trouble == "threads":
    threading.Thread(target=threading.Event().wait, daemon=True).start()
print(json.dumps([check(1), check(2)]))
"""


def alone_and_with_scouts(folder, trouble):
    case = REPOSITORY / "tests" / "language" / "explicit" / "event_bus"
    project(folder, {file.name: file.read_text() for file in case.glob("*.py")})
    command = [sys.executable, "-c", SCRIPT, trouble]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stderr) == (0, "")
    alone, helped = json.loads(done.stdout)
    assert "IFC101" in alone["findings"]
    assert helped["findings"] == alone["findings"]
    assert alone["forks"] == 0
    return alone, helped


def test_a_scout_takes_runs_off_the_solver(tmp_path):
    alone, helped = alone_and_with_scouts(tmp_path, "none")
    assert helped["runs"] < alone["runs"]


@pytest.mark.parametrize("trouble", ["killed", "no memory"])
def test_a_scout_that_fails_changes_nothing(tmp_path, trouble):
    alone, helped = alone_and_with_scouts(tmp_path, trouble)
    assert helped["forks"] > 0
    assert helped["runs"] == alone["runs"]


@pytest.mark.parametrize("trouble", ["no room", "threads"])
def test_the_solver_does_without(tmp_path, trouble):
    assert alone_and_with_scouts(tmp_path, trouble)[1]["forks"] == 0
