"""What a summary forgets is recovered where it decides a finding, also in a large project."""

import pytest

from flowlint.analysis import bounds
from tests.commands import POLICY, flowlint, project

LAYERS = 6


@pytest.fixture(autouse=True)
def sparing(monkeypatch):
    monkeypatch.setattr(bounds, "EFFORT", -1)
    monkeypatch.setattr(bounds, "FAR", 0)


def flagged_lines(folder, files):
    project(folder, files, POLICY)
    out = flowlint(folder, "check", "--format", "concise")[1]
    return [line.rsplit(":", 2)[0] for line in (each.split(" ")[0] for each in out.splitlines())]


LAYER = """import layer{} as below
def go(text, send):
    text = text.strip().lower().strip().upper().strip().lower().strip().upper()
    below.go(text.strip().lower().strip().upper(), send)
"""
WRITER = "import probe\ndef go(text, send):\n    send and probe.sink(text)\n"


@pytest.mark.parametrize(("runs", "lines"), [(bounds.GUIDED_RUNS, [5]), (0, [3, 5])])
def test_a_flag_is_followed_down_to_the_write(tmp_path, monkeypatch, runs, lines):
    monkeypatch.setattr(bounds, "GUIDED_RUNS", runs)
    files = {f"layer{n}.py": LAYER.format(n + 1) for n in range(LAYERS)}
    files[f"layer{LAYERS}.py"] = WRITER
    files["view.py"] = """import layer0, probe
def preview():
    layer0.go(probe.source(), False)
def submit():
    layer0.go(probe.source(), True)
"""

    assert flagged_lines(tmp_path, files) == [f"view.py:{line}" for line in lines]


def test_a_getter_and_a_setter_keep_their_keys_apart(tmp_path, monkeypatch):
    monkeypatch.setattr(bounds, "GUIDED_RUNS", 0)
    monkeypatch.setattr("flowlint.analysis.interpreter.following.is_affordable", lambda *_: False)
    keys = [f"key{n}" for n in range(bounds.SPECIALISATIONS + 2)]
    files = {
        "vault.py": """_items = {}
def put(key, value):
    _items[key] = value
def get(key):
    return _items.get(key)
""",
        "view.py": "import probe, vault\ndef log_in():\n    vault.put('token', probe.source())\n"
        + "def show():\n    probe.sink(vault.get('token'))\n"
        + "".join(f"    probe.sink(vault.get('{key}'))\n" for key in keys),
    }

    assert flagged_lines(tmp_path, files) == ["view.py:5"]
