"""Past the bound on effort the analysis says so, and still follows a label near its source."""

import pytest

from flowlint.analysis import bounds
from tests.commands import POLICY, flowlint, project

FILES = {
    "view.py": "import probe, service\ndef view():\n    service.handle(probe.source())\n",
    "service.py": "import store\ndef handle(text):\n    store.save([text])\n",
    "store.py": "import probe\ndef save(rows):\n    probe.sink(rows[0])\n",
}


@pytest.mark.parametrize(("setting", "is_sparing"), [("", True), ("thorough = true\n", False)])
def test_a_project_past_the_bound(tmp_path, monkeypatch, setting, is_sparing):
    monkeypatch.setattr(bounds, "EFFORT", -1)
    project(tmp_path, FILES, setting + POLICY)

    status, out, err = flowlint(tmp_path, "check", "--format", "concise")

    assert status == 1
    assert out.startswith("view.py:3:5: IFC101")
    assert ("thorough = true" in err) == is_sparing


def test_sparing_presets_follow_a_helper_deep_in_a_costly_call(tmp_path, monkeypatch):
    monkeypatch.setattr(bounds, "EFFORT", -1)
    monkeypatch.setattr(bounds, "FAR", 0)
    steps = "".join(f"    text = text.replace('{n}', '').strip()\n" for n in range(6))
    files = {
        "view.py": "import flask, service\ndef view():\n    service.find(flask.request.data)\n",
        "service.py": "import store\ndef find(text):\n    store.search(text)\n",
        "store.py": "import os, tidy\ndef search(x):\n    os.system(tidy.trim(tidy.trim(x)))\n",
        "tidy.py": f"def trim(text):\n{steps}    return text\n",
    }
    project(tmp_path, files, 'presets = ["injection"]')

    assert flowlint(tmp_path, "check", "--format", "concise")[1].startswith("view.py:3:5: IFC101")
