"""Scripts with no policy and no project marker above them."""

import pytest

from flowlint import load_policy
from flowlint.api.view import View
from tests.commands import found, write

FILES = {
    "script.py": "import os, spaced.out\nspaced.out.show(os.environ['API_TOKEN'])\n",
    "beside.py": "import sys\nsys.path.insert(0, 'my-lib')\n",
    "my-lib/extra.py": "",
    "package/__init__.py": "",
    "spaced/out.py": "from further.on import show\n",
    "further/on.py": "def show(text):\n    print(text)\n",
    "src/other/code.py": "",
    "Downloads/unrelated.py": "",
}
UNRELATED = {"src/other/code.py", "Downloads/unrelated.py"}


def left_out(root, paths):
    return FILES.keys() - View(load_policy(root), {}, paths).files


def test_a_script_brings_only_the_folders_that_it_may_use(tmp_path):
    write(tmp_path, FILES)
    (tmp_path / "linked").symlink_to(tmp_path / "Downloads")
    assert left_out(tmp_path, [tmp_path / "script.py"]) == UNRELATED
    assert found(tmp_path, "script.py") == ["script.py:2 IFC101"]
    write(tmp_path, {"more.py": "import other.code, linked.unrelated\n"})
    assert len(View(load_policy(tmp_path), {}, [tmp_path / "script.py"]).files) == len(FILES) + 1


@pytest.mark.parametrize("marker", ["setup.cfg", "flowlint.toml"])
def test_a_project_is_read_whole(tmp_path, marker):
    write(tmp_path, {**FILES, marker: "presets = 'secrets'"})
    assert left_out(tmp_path, [tmp_path / "script.py"]) == set()


def test_the_home_folder_is_read_whole_only_when_it_is_named(tmp_path, monkeypatch):
    write(tmp_path, FILES)
    assert left_out(tmp_path, None) == set()
    monkeypatch.setenv("HOME", str(tmp_path))
    assert left_out(tmp_path, None) == UNRELATED
    assert left_out(tmp_path, [tmp_path]) == set()
