"""A scout saves the solver work, and whatever becomes of it, the findings stay the same."""

import json
import shutil
import subprocess
import sys

import pytest

import flowlint
from flowlint.analysis.solver.solver import Solver
from tests.commands import REPOSITORY, project

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux has scouts")

# In a process of its own, since one with threads has no scouts.
SCRIPT = """\
import json, mmap, os, sys, threading, time, types
import flowlint
from flowlint.analysis.interpreter import attempts
from flowlint.analysis.solver import scouting
from flowlint.analysis.solver.solver import Solver

trouble = sys.argv[1]
scouting.RUNS_BEFORE_THE_FORK, scouting.FEWEST_STEPS = 0, 2
counts = {"forks": 0, "runs": 0}
real_fork, real_analyse, parent = os.fork, attempts.analyse, os.getpid()
real_step = Solver.take_step
shared = memoryview(mmap.mmap(-1, 16)).cast("q")  # the scout's: steps when it paused, own runs
scout = types.SimpleNamespace(process=0, steps=0)

def fork():
    if trouble == "no room":
        raise BlockingIOError
    scout.process = real_fork()
    counts["forks"] += 1
    return scout.process

def pause(seconds):
    shared[0] = scout.steps + 1
    time.sleep(seconds)

def take_step(solver):
    # The scout goes first, so that its work is certain to be there.
    ended = os.WEXITED | os.WNOWAIT | os.WNOHANG
    while solver.scout and scout.process and shared[0] != solver.steps + 1:
        if os.waitid(os.P_PID, scout.process, ended):
            break
        time.sleep(0.001)
    if trouble == "orphaned" and solver.scout and scout.process:
        os.kill(parent, 9)
    before = counts["runs"]
    real_step(solver)
    scout.steps = solver.steps
    if os.getpid() != parent:
        shared[1] += counts["runs"] - before

def analyse(*arguments):
    counts["runs"] += 1
    if os.getpid() != parent and trouble == "killed":
        os.kill(os.getpid(), 9)
    if os.getpid() != parent and trouble == "no memory":
        raise MemoryError
    return real_analyse(*arguments)

def check(jobs):
    counts.update(forks=0, runs=0)
    scout.steps = 0
    findings = flowlint.Project(flowlint.load_policy("."), jobs=jobs, cache=False).check()
    return {"findings": repr(findings), "runs to keep in step": shared[1], **counts}

os.fork, attempts.analyse, Solver.take_step = fork, analyse, take_step
scouting.time = types.SimpleNamespace(sleep=pause)
if trouble == "threads":
    threading.Thread(target=threading.Event().wait, daemon=True).start()
print(json.dumps([check(1), check(2)]))
"""


def run_script(folder, trouble):
    case = REPOSITORY / "tests" / "language" / "explicit" / "event_bus"
    project(folder, {file.name: file.read_text() for file in case.glob("*.py")})
    command = [sys.executable, "-c", SCRIPT, trouble]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=120)


def alone_and_with_scouts(folder, trouble):
    done = run_script(folder, trouble)
    assert (done.returncode, done.stderr) == (0, "")
    alone, helped = json.loads(done.stdout)
    assert "IFC101" in alone["findings"]
    assert helped["findings"] == alone["findings"]
    assert alone["forks"] == 0
    return alone, helped


def test_a_scout_takes_runs_off_the_solver(tmp_path):
    alone, helped = alone_and_with_scouts(tmp_path, "none")
    assert helped["runs"] < alone["runs"]
    assert (helped["forks"], helped["runs to keep in step"]) == (1, 0)


def test_a_scout_ends_when_the_solver_is_killed(tmp_path):
    # The output's pipes are only closed, and the call only returns, once both have ended.
    assert run_script(tmp_path, "orphaned").returncode == -9


@pytest.mark.parametrize("name", ["event_bus", "wiring", "own_framework"])
def test_a_twin_leaves_its_solver_as_it_was(name, tmp_path, monkeypatch):
    case = REPOSITORY / "tests" / "language" / "explicit" / name
    shutil.copytree(case, tmp_path, dirs_exist_ok=True)
    shutil.copy(case.parent / "flowlint.toml", tmp_path)
    real_step = Solver.take_step

    def history(steps_ahead):
        seen = []

        def take_step(solver):
            for step in reversed(solver.twin().coming(steps_ahead)):
                step()
            real_step(solver)
            seen.append(repr((solver.outcomes, vars(solver.heap))))

        monkeypatch.setattr(Solver, "take_step", take_step)
        assert flowlint.Project(flowlint.load_policy(tmp_path), jobs=1, cache=False).check()
        return seen

    assert history(3) == history(0)


@pytest.mark.parametrize("trouble", ["killed", "no memory"])
def test_a_scout_that_fails_changes_nothing(tmp_path, trouble):
    alone, helped = alone_and_with_scouts(tmp_path, trouble)
    assert helped["forks"] > 0
    assert helped["runs"] == alone["runs"]


@pytest.mark.parametrize("trouble", ["no room", "threads"])
def test_the_solver_does_without(tmp_path, trouble):
    assert alone_and_with_scouts(tmp_path, trouble)[1]["forks"] == 0
