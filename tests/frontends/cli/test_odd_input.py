"""Files as people save them, and files that cannot be checked, from end to end."""

import json
import subprocess
import sys

import pytest

from tests.commands import IMPORTS, LEAK, flowlint, project

TEXT = "# header\n" + IMPORTS + "def größe(wert):\n é = 'ü'; sink(wert)\ngröße(source())\n"
SAVED = {
    "plain": TEXT.encode(),
    "byte-order mark": TEXT.encode("utf-8-sig"),
    "coding line": TEXT.replace("header", "coding: cp1252").encode("cp1252"),
    "CRLF": TEXT.replace("\n", "\r\n").encode(),
    "CR": TEXT.replace("\n", "\r").encode(),
    "tab": TEXT.replace("\n ", "\n\t").encode(),
    "form feed": TEXT.replace("# header", "\f").encode(),
    "no last line end": TEXT.rstrip().encode(),
}


@pytest.mark.parametrize("form", SAVED)
def test_each_way_of_saving_gives_the_same_positions(tmp_path, form):
    root = project(tmp_path / "my files", {"ein ordner/größe.py": SAVED[form]})
    (finding,) = json.loads(flowlint(root, "check", "--format", "json").out)["findings"]
    first, *_, last = finding["trace"]
    assert (finding["path"], finding["code"]) == ("ein ordner/größe.py", "IFC101")
    assert (first["line"], first["column"], first["end_column"]) == (5, 7, 15)
    assert (last["line"], last["column"], last["end_column"]) == (4, 11, 21)


def test_positions_past_the_range_of_two_bytes(tmp_path):
    text = IMPORTS + "\n" * 70_000 + f"x = '{'é' * 70_000}'; sink(source())\n"
    out = flowlint(project(tmp_path, {"far.py": text}), "check", "--format", "json").out
    (finding,) = json.loads(out)["findings"]
    assert (finding["trace"][0]["line"], finding["trace"][0]["column"]) == (70_002, 70_014)


CAPPED = """
import resource
from flowlint.frontends.cli import main
resource.setrlimit(resource.RLIMIT_AS, (512 << 20, 512 << 20))
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
main()
"""


@pytest.mark.skipif(sys.platform != "linux", reason="the caps differ")
@pytest.mark.parametrize("jobs", ["1", "2"])
def test_bad_files_cost_only_themselves_under_a_cap_on_memory(tmp_path, jobs):
    bad = {
        "binary.py": bytes(range(256)) * 2000,
        "brackets.py": "x = " + "[" * 50_000 + "]" * 50_000,
        "huge.py": "#" * (11 << 20),
        "hungry.py": "a,b,c,d\n" * 600_000,
        "sum.py": "a+" * 200_000 + "a",
        "syntax.py": "def (",
    }
    project(tmp_path, {**bad, "leak.py": LEAK + "sink(9**9**9)\n"})
    command = [sys.executable, "-c", CAPPED, "check", "--format", "json", "--jobs", jobs]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (run.returncode, run.stderr) == (1, "")
    codes = {finding["path"]: finding["code"] for finding in json.loads(run.stdout)["findings"]}
    assert codes == dict.fromkeys(bad, "IFC901") | {"leak.py": "IFC101"}
