import re
import subprocess
import sys
import tomllib

import pytest

from flowlint.policy.loading import load_policy
from tests.commands import flowlint, write

PYPROJECTS = {
    "plain": b'[project]\nname   =   "shop"  # caf\xc3\xa9\n',
    "no final line end": b"[tool.ruff]\nline-length = 100",
    "ends in a comment": b"[tool.ruff]\n# the end",
    "CRLF": b'[project]\r\nname = "shop"\r\n',
    "byte-order mark": b'\xef\xbb\xbf[project]\nname = "shop"\n',
    "names flowlint": b'[project]\ndependencies = ["flowlint-ifc"]\n',
    "empty": b"",
}


def test_the_policy_has_the_default_presets(tmp_path):
    assert flowlint(tmp_path, "init").status == 0
    policy = load_policy(tmp_path)
    assert policy.path.name == "flowlint.toml"
    assert policy.presets[:2] == ("secrets", "injection")


def test_it_names_the_libraries_that_are_imported(tmp_path):
    files = {
        "app/views.py": "import os, django.http\ndef f():\n    from openai import OpenAI\n",
        "app/notes.py": '"""\nimport flask\n"""\nfrom .tornado import wind\n',
        "app/broken.py": "import (",
        "env/pyvenv.cfg": "",
        "env/lib/other.py": "import fastapi\n",
    }
    outcome = flowlint(write(tmp_path, files), "init")
    text = (tmp_path / "flowlint.toml").read_text()
    assert "This project imports Django." in outcome.out
    assert "This project imports Django." in text
    assert "sends data to OpenAI." in text
    assert "migrations/" in text


@pytest.mark.parametrize("before", PYPROJECTS.values(), ids=PYPROJECTS)
def test_pyproject_keeps_its_bytes(tmp_path, before):
    assert flowlint(write(tmp_path, {"pyproject.toml": before}), "init").status == 0
    after = (tmp_path / "pyproject.toml").read_bytes()
    assert after.startswith(before)
    assert after.count(b"\r\n") == (after.count(b"\n") if b"\r" in before else 0)
    assert tomllib.loads(after.decode("utf-8-sig"))["tool"]["flowlint"]["presets"]
    assert load_policy(tmp_path).path.name == "pyproject.toml"


@pytest.mark.parametrize(
    ("before", "options"),
    [
        (b"tool = { ruff = {} }\n", ()),
        ("[project]\n".encode("utf-16"), ()),
        (b"[project]\n", ("--standalone",)),
    ],
)
def test_a_file_of_its_own_beside_pyproject(tmp_path, before, options):
    assert flowlint(write(tmp_path, {"pyproject.toml": before}), "init", *options).status == 0
    assert (tmp_path / "pyproject.toml").read_bytes() == before
    assert load_policy(tmp_path).path.name == "flowlint.toml"


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("flowlint.toml", "", "already holds a policy"),
        ("pyproject.toml", "[tool.flowlint.ports]\n", "already holds a policy"),
        ("pyproject.toml", "[project\n", "not valid TOML"),
    ],
)
def test_nothing_is_overwritten(tmp_path, name, content, cause):
    status, _, err = flowlint(write(tmp_path, {name: content}), "init")
    assert status == 2
    assert name in err
    assert cause in err
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {name: content}


def test_it_says_when_it_hides_a_policy_above(tmp_path):
    write(tmp_path, {"flowlint.toml": "", "service/app.py": ""})
    status, _, err = flowlint(tmp_path, "init", "service")
    assert status == 0
    assert "takes the place of flowlint.toml" in err
    assert (tmp_path / "service/flowlint.toml").exists()


@pytest.mark.parametrize("name", ["flowlint.toml", "pyproject.toml"])
def test_the_examples_in_its_comments_work(tmp_path, name):
    if name == "pyproject.toml":
        write(tmp_path, {name: ""})
    flowlint(tmp_path, "init")
    path = tmp_path / name
    path.write_text(re.sub(r"(?m)^# (?=\[|\w+ = )", "", path.read_text()))
    policy = load_policy(tmp_path)
    assert ("card", "log", "payments") in [rule[:3] for rule in policy.rules]
    assert "secret-in-console" not in policy.interfaces
    assert policy.ports["log"].places


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on the size of files")
@pytest.mark.parametrize("files", [{}, {"pyproject.toml": "[project]\n"}])
def test_a_write_that_fails_leaves_nothing_behind(tmp_path, files):
    limited = (
        "import resource; from flowlint.frontends.cli import main; "
        "resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)); main()"
    )
    command = [sys.executable, "-B", "-c", limited, "init"]
    done = subprocess.run(command, cwd=write(tmp_path, files), capture_output=True, text=True)
    assert done.returncode == 2
    assert "cannot write" in done.stderr
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == files
