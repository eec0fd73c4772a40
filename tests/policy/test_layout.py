import pytest
import tomli
from hypothesis import given, settings
from hypothesis import strategies as st

from flowlint.policy.layout import Layout

TEXT = '''\
# [not.a.table]
note = """
[nor.this]
quote = \\""" ends"""" # "
'lit.eral' . "e\\u0073c" = \'\'\'a # ]
\'\'\'\'\'
when = 1979-05-27 07:32:00
list = [ # comment, with "quotes"
    "a,]", 'b',
    [],
    { k.j = 1, l = [
        2] }
]
[[many]]
[[many]]
[ many . inner ]
x = {}
[[many.deep]]
y = -inf'''


@pytest.mark.parametrize(
    ("keys", "line"),
    [
        (("note",), 2),
        (("lit.eral", "esc"), 5),
        (("when",), 7),
        (("list",), 8),
        (("list", 1), 9),
        (("list", 2), 10),
        (("list", 3, "k", "j"), 11),
        (("list", 3, "l", 0), 12),
        (("many", 0), 14),
        (("many", 1), 15),
        (("many", 1, "inner", "x"), 17),
        (("many", 1, "deep", 0, "y"), 19),
    ],
)
def test_lines(keys, line):
    assert Layout(TEXT).lines[keys] == line


def paths(value, keys=()):
    children = value.items() if isinstance(value, dict) else enumerate(value)
    for key, child in children:
        yield (*keys, key), child
        if isinstance(child, dict | list):
            yield from paths(child, (*keys, key))


@settings(derandomize=True, max_examples=300, deadline=None, database=None)
@given(st.lists(st.tuples(st.integers(0, len(TEXT)), st.sampled_from("\"'#,.=[]{}\\ \n1a"))))
def test_it_reads_what_tomli_reads(insertions):
    text = TEXT
    for offset, character in insertions:
        changed = text[:offset] + character + text[offset:]
        try:
            tomli.loads(changed)
        except tomli.TOMLDecodeError:
            continue
        text = changed
    layout, values = Layout(text), dict(paths(tomli.loads(text)))
    assert layout.lines.keys() == values.keys()
    for keys, span in layout.values.items():
        assert tomli.loads(f"value = {text[span]}")["value"] == values[keys]
