"""The examples on the theory page and in the design guide run as written."""

import doctest
import re
import shlex
import shutil

import pytest

import flowlint.theory
from tests.commands import REPOSITORY
from tests.commands import flowlint as run

THEORY = (REPOSITORY / "docs/theory.md").read_text(encoding="utf-8")
GUIDE = (REPOSITORY / "docs/design-guide.md").read_text(encoding="utf-8")


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", page, re.MULTILINE | re.DOTALL)


def test_the_examples_of_the_theory_page():
    text = "\n".join(body for language, body in blocks(THEORY) if language == "pycon")
    examples = doctest.DocTestParser().get_doctest(text, {}, "theory.md", None, 0)
    result = doctest.DocTestRunner().run(examples)
    assert result.attempted and not result.failed


@pytest.mark.parametrize("name", flowlint.theory.__all__)
def test_the_theory_page_names_all_that_is_public(name):
    assert re.search(rf"\b{name}\b", THEORY)


def apply(diff, folder):
    header, *lines = diff.splitlines(keepends=True)
    file = folder / header.removeprefix("--- ").strip()
    old, new = ("".join(line[1:] for line in lines if line[0] != sign) for sign in "+-")
    assert file.read_text().count(old) == 1
    file.write_text(file.read_text().replace(old, new))


def test_the_guide_from_first_step_to_last(tmp_path):
    folder = shutil.copytree(REPOSITORY / "fixtures/bus_design", tmp_path / "car")
    final = (folder / "flowlint.toml").read_text()
    for language, body in blocks(GUIDE):
        if language == "toml":
            assert any(body in file.read_text() for file in folder.glob("*.toml"))
        elif language == "diff":
            apply(body, folder)
        else:
            for session in re.split(r"^\$ flowlint ", body, flags=re.MULTILINE)[1:]:
                command, expected = session.split("\n", 1)
                status, out, err = run(folder, *shlex.split(command))
                assert (status, err) == ("IFC" in expected, ""), command
                flags = doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS
                assert doctest.OutputChecker().check_output(expected, out, flags), out
    assert (folder / "split.toml").read_text() == final.replace('module = "car.bus"\n', "")
