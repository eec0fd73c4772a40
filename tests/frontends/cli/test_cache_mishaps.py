"""Whatever has happened to the cache, `flowlint check` gives the findings of a cold run."""

import os
import pickle
import shutil
import signal
import subprocess
import sys
from itertools import count, product

import pytest

from flowlint import load_policy
from flowlint.api.analyser import Analyser
from flowlint.api.view import View
from tests.commands import IMPORTS, found, project, write

FILES = {
    "keys.py": IMPORTS + "def first():\n    return source()\ndef second():\n    return 0\n",
    "app.py": IMPORTS + "import keys\nsink(keys.first())\nsink(keys.second())\n",
}
EDIT = {"keys.py": IMPORTS + "def first():\n    return 0\ndef second():\n    return source()\n"}
BEFORE, AFTER = ["app.py:3 IFC101"], ["app.py:4 IFC101"]

KILLED_AT_A_WRITE = """
import os, signal, sys
from flowlint.frontends.cli import main

left, replace = int(sys.argv.pop()), os.replace

def fatal(*names):
    global left
    left -= 1
    if left < 0:
        os.kill(os.getpid(), signal.SIGKILL)
    replace(*names)

os.replace = fatal
main()
"""


@pytest.fixture
def root(tmp_path):
    return project(tmp_path / "project", FILES)


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("FLOWLINT_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache"


def blobs(cache):
    return {file: file.read_bytes() for file in sorted(cache.rglob("*.blob"))}


@pytest.mark.skipif(not hasattr(signal, "SIGKILL"), reason="there is no such signal")
def test_a_run_that_is_killed_between_any_two_writes(root, cache):
    for writes in count():
        shutil.rmtree(cache, ignore_errors=True)
        assert found(write(root, FILES)) == BEFORE
        command = [sys.executable, "-c", KILLED_AT_A_WRITE, "check", str(writes)]
        status = subprocess.run(command, cwd=write(root, EDIT), capture_output=True).returncode
        assert found(root) == AFTER
        assert found(write(root, FILES)) == BEFORE
        if status != -signal.SIGKILL:
            break
    assert status == 1 and writes > 3


def test_runs_at_the_same_time_on_different_versions(root, cache):
    command = [sys.executable, "-m", "flowlint", "check", "--format", "concise"]
    command += ["--stdin-filename", "keys.py", "app.py"]
    versions = [(FILES, b"app.py:3:"), (EDIT, b"app.py:4:")] * 2
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    runs = [subprocess.Popen(command, cwd=root, **pipes) for _ in versions]
    for run, (files, _) in zip(runs, versions, strict=True):
        with run.stdin:
            run.stdin.write(files["keys.py"].encode())
    assert found(root) == BEFORE
    for run, (_, place) in zip(runs, versions, strict=True):
        with run:
            assert [line[: len(place)] for line in run.stdout] == [place]
            assert run.stderr.read() == b""
    assert found(write(root, EDIT)) == AFTER


def test_any_mixture_of_older_and_newer_entries(root, cache):
    found(root)
    older = blobs(cache)
    found(write(root, EDIT))
    newer = blobs(cache)
    differing = [file for file in newer if older[file] != newer[file]]
    assert len(differing) > 3
    for mixture in product((older, newer), repeat=len(differing)):
        for files, expected in ((FILES, BEFORE), (EDIT, AFTER)):
            for file, stored in zip(differing, mixture, strict=True):
                file.write_bytes(stored[file])
            assert found(write(root, files)) == expected


@pytest.mark.parametrize("damage", [lambda b: b[: len(b) // 2], lambda b: b[:-1] + b"\xa5"])
def test_any_one_damaged_entry(root, cache, damage):
    found(root)
    whole = blobs(cache)
    assert len(whole) > 3
    for victim, (files, expected) in product(whole, ((FILES, BEFORE), (EDIT, AFTER))):
        for file, content in whole.items():
            file.write_bytes(damage(content) if file == victim else content)
        assert found(write(root, files)) == expected


def test_a_cache_that_has_become_read_only(root, cache, monkeypatch):
    found(root)
    before, real_open = blobs(cache), os.open

    def refusing(path, flags, *rest):  # permissions would not stop the superuser
        if flags & os.O_CREAT and str(path).startswith(str(cache)):
            raise PermissionError(13, "Permission denied")
        return real_open(path, flags, *rest)

    monkeypatch.setattr(os, "open", refusing)
    assert found(write(root, EDIT)) == AFTER
    assert blobs(cache) == before


def test_a_false_result_that_came_with_a_clone_hides_nothing(root, tmp_path, monkeypatch):
    monkeypatch.setenv("FLOWLINT_CACHE_DIR", str(root / ".cache"))
    policy = load_policy(root)
    analyser, snapshot = Analyser(policy), View(policy, {}, None).snapshot
    result = analyser.result(snapshot, every_port=False)
    false = result._replace(analysis=result.analysis._replace(flows=()))
    analyser._write("result", False, snapshot.digest, pickle.dumps(false))
    assert found(root) == []  # so it is well forged
    shutil.copytree(root.rename(tmp_path / "origin"), root)
    assert found(root) == BEFORE
