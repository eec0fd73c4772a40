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
