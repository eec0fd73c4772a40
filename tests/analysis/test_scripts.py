"""A script's functions are checked as it calls them, and only where nothing else can call them."""

import pytest

from tests.commands import POLICY, flowlint, project

FUNCTION = """\
import probe, library
def work(loud):
    if loud:
        probe.sink(probe.source())
"""
QUIET = FUNCTION + "work(False)\n"
STORED = """\
import probe
kept = None
def show():
    probe.sink(kept)
def keep():
    global kept
    kept = probe.source()
show()
"""


def is_flagged(folder, files):
    project(folder, files, POLICY)
    status, _, _ = flowlint(folder, "check")
    assert status in (0, 1)
    return bool(status)


@pytest.mark.parametrize(
    "script",
    [
        QUIET,
        FUNCTION + "if __name__ == '__main__':\n    for n in (0, 2):\n        work(n % 2)\n",
        "from probe import sink, source\ndef steps(x):\n    yield sink(x)\nsteps(source())\n",
        QUIET + "class Box:\n    def fill(self):\n        self.held = probe.source()\n",
    ],
)
def test_a_flow_that_the_script_never_takes(tmp_path, script):
    assert not is_flagged(tmp_path, {"tool.py": script})


@pytest.mark.parametrize(
    "files",
    [
        {"tool.py": FUNCTION},
        {"tool.py": QUIET + "work(library.flag())\n"},
        {"tool.py": QUIET + "library.register(work)\n"},
        {"tool.py": QUIET + "library.register({'work': work})\n"},
        {"tool.py": QUIET + "library.register([[[work]]])\n"},
        {"tool.py": QUIET + "library.hook = work\n"},
        {"tool.py": QUIET + "def never_called():\n    work(True)\n"},
        {"tool.py": QUIET + "def steps():\n    yield work(True)\nlibrary.drain(steps())\n"},
        {"tool.py": QUIET.replace("def work", "@library.command\ndef work")},
        {"tool.py": QUIET, "other.py": "import tool\n"},
        {"tool.py": QUIET, "other.py": "import importlib\nimportlib.import_module('tool')\n"},
        {"package/tool.py": QUIET, "package/__init__.py": ""},
        {"tool.py": STORED},
    ],
)
def test_a_function_that_may_be_called_otherwise(tmp_path, files):
    assert is_flagged(tmp_path, files)
