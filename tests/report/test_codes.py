import re

import pytest

from flowlint.policy.assembly import CODES as CODES_IN_POLICIES
from flowlint.report.codes import CODES, enabled_codes, page_of
from tests.commands import REPOSITORY, found, write


def files_in(section):
    return dict(re.findall(r"^`(\S+)`\n\n```\w+\n(.*?)```", section, re.MULTILINE | re.DOTALL))


@pytest.mark.parametrize("code", CODES)
def test_the_example_of_a_page_gives_its_code_and_the_fix_clears_it(code, tmp_path):
    example, fix = page_of(code).markdown.split("## Example")[1].split("## Fix")
    expected = [
        f"{name}:{number} {code}"
        for name, text in files_in(example).items()
        for number, line in enumerate(text.splitlines(), 1)
        if line.endswith(f"# {code}")
    ]
    assert expected
    assert found(write(tmp_path, files_in(example))) == expected
    assert found(write(tmp_path, files_in(fix))) == []


def test_the_policy_and_the_docs_know_every_code():
    assert tuple(CODES) == CODES_IN_POLICIES
    table = (REPOSITORY / "docs" / "findings.md").read_text()
    assert [code for code in CODES if f"pages/{code}.md" not in table] == []


@pytest.mark.parametrize(
    ("select", "ignore", "policy", "expected"),
    [
        (["IFC2"], [], [], "201 202 203"),
        (["ifc2"], ["IFC202"], [], "201 203"),
        (["IFC202"], ["IFC2"], [], "202"),
        (["IFC202"], ["IFC202"], [], ""),
        (["IFC302"], [], ["IFC302"], "302"),
        (["IFC3"], [], ["IFC302"], "301"),
        (None, ["IFC1"], ["IFC2"], "301 302 901"),
        ("IFC901", [], [], "901"),
    ],
)
def test_the_longest_prefix_decides(select, ignore, policy, expected):
    assert enabled_codes(select, ignore, policy) == {f"IFC{n}" for n in expected.split()}


def test_an_unknown_code_is_refused():
    with pytest.raises(ValueError, match="'IFC5' is not a code"):
        enabled_codes(["IFC5"], [], [])
