"""What a summary forgets is recovered where it decides a finding, also in a large project."""

import pytest

from flowlint.analysis import bounds
from tests.commands import POLICY, flowlint, project

LAYERS = 6
INJECTION = 'presets = ["injection"]'


@pytest.fixture(autouse=True)
def sparing(monkeypatch):
    monkeypatch.setattr(bounds, "EFFORT", -1)
    monkeypatch.setattr(bounds, "FAR", 0)
    monkeypatch.setattr(bounds, "TINY_SIZE", 0)
    monkeypatch.setattr(bounds, "THRIFTY_DEPTH", 0)


def flagged_lines(folder, files):
    project(folder, files, POLICY)
    out = flowlint(folder, "check", "--format", "concise")[1]
    return [line.rsplit(":", 2)[0] for line in (each.split(" ")[0] for each in out.splitlines())]


LAYER = """import layer{} as below
def go(text, send):
    below.go(text.strip(), send)
"""
WRITER = "import probe\ndef go(text, send):\n    send and probe.sink(text)\n"


@pytest.mark.parametrize(("runs", "lines"), [(bounds.GUIDED_RUNS, [3]), (0, [3, 5])])
def test_a_flag_is_followed_down_to_the_write(tmp_path, monkeypatch, runs, lines):
    monkeypatch.setattr(bounds, "GUIDED_RUNS", runs)
    files = {f"layer{n}.py": LAYER.format(n + 1) for n in range(LAYERS)}
    files[f"layer{LAYERS}.py"] = WRITER
    files["view.py"] = """import layer0, probe
def submit():
    layer0.go(probe.source(), True)
def preview():
    layer0.go(probe.source(), False)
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


@pytest.mark.parametrize(("runs", "is_found"), [(bounds.GUIDED_RUNS, True), (0, False)])
def test_a_field_is_followed_into_a_coarse_summary(tmp_path, monkeypatch, runs, is_found):
    monkeypatch.setattr(bounds, "GUIDED_RUNS", runs)
    monkeypatch.setattr(bounds, "COSTLY", 0)
    fields = ["a", "b", "c", "d", "e"]
    files = {
        "records.py": "import dataclasses\n@dataclasses.dataclass\nclass Order:\n"
        + "".join(f"    {name}: str = ''\n" for name in [*fields, "note"]),
        "store.py": "import os\n"
        + "".join(f"def erase_{name}(path):\n    os.remove(path)\n" for name in fields),
        "service.py": "import store\ndef place(order):\n    print(order.note)\n"
        + "".join(f"    store.erase_{name}(order.{name})\n" for name in fields),
        "view.py": """import flask, records, service
def noted():
    service.place(records.Order(note=flask.request.args["note"]))
def named():
    service.place(records.Order(e=flask.request.args["name"]))
def whole():
    service.place(flask.request.get_json())
""",
    }
    project(tmp_path, files, 'presets = ["injection"]')

    out = flowlint(tmp_path, "check", "--format", "concise")[1]

    assert ("view.py:5:" in out) == is_found
    assert "view.py:3:" not in out
    assert "view.py:7:" in out


SET_BY_NAME = """import layer0
class Record:
    command = None
    def __init__(self, **fields):
        layer0.go("made", False)
        for name, value in fields.items():
            setattr(self, name, value)
    def __setattr__(self, name, value):
        super().__setattr__(name, value)
class Job(Record):
    def __init__(self, **fields):
        super().__init__(**fields)
"""
STARTING = """import fastapi, os, pydantic, records
class Body(pydantic.BaseModel):
    command: str
api = fastapi.FastAPI()
@api.post("/")
def start(body: Body):
    job = records.Job(command=body.command, folder="/srv")
    os.system(job.command)
    os.chdir(job.folder)
"""


def test_a_keyword_that_a_costly_constructor_sets_by_name_is_followed(tmp_path):
    files = {f"layer{n}.py": LAYER.format(n + 1) for n in range(LAYERS)}
    files[f"layer{LAYERS}.py"] = "def go(text, send):\n    return text\n"
    project(tmp_path, files | {"records.py": SET_BY_NAME, "view.py": STARTING}, INJECTION)
    out = flowlint(tmp_path, "check", "--format", "concise")[1]

    assert [each.split(":")[1] for each in out.splitlines()] == ["8"]


HEADERS_FROM_A_CALL = """import flask
app = flask.Flask(__name__)
def as_json():
    return {"Content-Type": "application/json"}
def as_html():
    return {"Content-Type": "text/html"}
@app.route("/a")
def data():
    return f"[{flask.request.args['q']}]", 400, as_json()
@app.route("/b")
def page():
    return f"[{flask.request.args['q']}]", 400, as_html()
"""


def test_a_call_with_no_label_is_made_if_a_condition_reads_its_result(tmp_path, monkeypatch):
    monkeypatch.setattr("flowlint.analysis.interpreter.following.is_affordable", lambda *_: False)
    project(tmp_path, {"app.py": HEADERS_FROM_A_CALL}, INJECTION)
    out = flowlint(tmp_path, "check", "--format", "concise")[1]

    assert [each.split(":")[1] for each in out.splitlines()] == ["12"]
