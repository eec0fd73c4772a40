"""The examples in the README and in the pages on the command line and the API are true."""

import re
import shlex

import pytest

from tests.commands import REPOSITORY, flowlint


def blocks(page, language):
    text = (REPOSITORY / page).read_text()
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("example", blocks("docs/api.md", "python"), ids=lambda _: "api")
def test_an_example_of_the_api_passes_its_assertions(example, monkeypatch):
    monkeypatch.chdir(REPOSITORY)
    assert "assert " in example
    exec(example, {})


def test_the_output_of_a_command_in_the_manual():
    [session] = blocks("docs/cli.md", "console")
    command, output = session.split("\n", 1)
    assert flowlint(REPOSITORY, *shlex.split(command)[2:]).out == output


def test_the_readme_shows_what_its_first_command_prints():
    arguments = blocks("README.md", "sh")[0].rpartition("bin/flowlint ")[2]
    assert flowlint(REPOSITORY, *shlex.split(arguments)).out.startswith(
        blocks("README.md", "text")[0]
    )


def test_the_readme_links_to_every_page():
    readme = (REPOSITORY / "README.md").read_text()
    pages = {f"docs/{page.name}" for page in (REPOSITORY / "docs").glob("*.md")}
    assert set(re.findall(r"\((docs/[^)#]+\.md)", readme)) == pages
