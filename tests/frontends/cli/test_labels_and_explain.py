import json

from flowlint.report.codes import CODES
from tests.commands import IMPORTS, flowlint, project

FILES = {"app.py": IMPORTS + "key = source()\nplain = 1\n", "other.py": "far = 2\n"}


def test_labels_as_text(tmp_path):
    assert flowlint(project(tmp_path, FILES), "labels", "app.py") == (
        0,
        "app.py:2: app.key    secret\napp.py:3: app.plain  bottom\n",
        "",
    )


def test_labels_as_json_with_a_warning_about_a_broken_file(tmp_path):
    project(tmp_path, {**FILES, "broken.py": "("})
    status, out, err = flowlint(tmp_path, "labels", "--format", "json")
    assert status == 0
    assert json.loads(out) == {
        "version": 1,
        "variables": [
            {"name": "app.key", "path": "app.py", "line": 2, "label": ["secret"]},
            {"name": "app.plain", "path": "app.py", "line": 3, "label": []},
            {"name": "other.far", "path": "other.py", "line": 1, "label": []},
        ],
    }
    assert "labels may be incomplete: broken.py:1:1: IFC901" in err


def test_explain(tmp_path):
    assert [line[:6] for line in flowlint(tmp_path, "explain").out.splitlines()] == list(CODES)
    page = flowlint(tmp_path, "explain", "IFC103")
    assert page.out.startswith("# IFC103: ")
    assert flowlint(tmp_path, "explain", "ifc103") == flowlint(tmp_path, "explain", "103") == page
    status, _, err = flowlint(tmp_path, "explain", "IFC105")
    assert status == 2
    assert "IFC104" in err
