"""Hover, inlay hints and code actions."""

import pytest

from tests.commands import IMPORTS, project

pytestmark = pytest.mark.asyncio(loop_scope="module")

STATE = IMPORTS + "_ = '😀'; token = source()\ncount = 0\nknown = token  # flow-label: secret\n"
USES = """\
import pkg.state
from . import state
from .state import token as key
a = pkg.state.token
b = state.token
c = key
def f(key):
    return key, a
"""


async def test_hints_show_the_labels_that_are_not_recorded(editor):
    project(editor.root, {"state.py": STATE})
    editor.open("state.py")
    assert await editor.hints("state.py") == [(2, 15, "[secret]")]
    editor.type("state.py", "def (\n" + STATE)
    assert await editor.hints("state.py") == [(3, 15, "[secret]")]
    assert "label secret" in await editor.hover("state.py", 3, 10)


async def test_hover_shows_the_label_wherever_a_module_variable_is_named(editor):
    project(editor.root, {"pkg/__init__.py": "", "pkg/state.py": STATE, "pkg/uses.py": USES})
    editor.open("pkg/state.py")
    editor.open("pkg/uses.py")
    token = "pkg.state.token has the label secret"
    assert token in await editor.hover("pkg/state.py", 2, 10)
    assert await editor.hover("pkg/state.py", 2, 9) == ""
    assert "has the label bottom" in await editor.hover("pkg/state.py", 3, 0)
    for line, character in ((4, 15), (5, 11), (6, 4)):
        assert token in await editor.hover("pkg/uses.py", line, character)
    assert await editor.hover("pkg/uses.py", 8, 11) == ""
    assert "pkg.uses.a has the label secret" in await editor.hover("pkg/uses.py", 8, 16)
    assert await editor.hover("pkg/uses.py", 99, 99) == ""


async def test_hover_on_a_step_shows_the_whole_trace(editor):
    store = IMPORTS + "def load():\n    return source()\n"
    project(
        editor.root, {"store.py": store, "app.py": IMPORTS + "import store\nsink(store.load())"}
    )
    editor.open("store.py")
    text = await editor.hover("store.py", 3, 12)
    assert "IFC101 secret must not flow to out" in text
    assert "> store.py:3  secret enters here" in text
    assert "  app.py:3  " in text


@pytest.mark.parametrize(
    ("code", "edited_line"),
    [
        ("sink('😀', source())", "sink('😀', source())  # noqa: IFC101"),
        ("sink(source())  # noqa: E501 long", "sink(source())  # noqa: E501, IFC101 long"),
        ("sink(source())  # type: ignore", "sink(source())  # type: ignore  # noqa: IFC101"),
        ("sink(\n    source(),\n)", "sink(  # noqa: IFC101"),
        ("sink(source(), '''\n''')", "''')  # noqa: IFC101"),
        ("sink(1 + \\\n    source())", "    source())  # noqa: IFC101"),
    ],
)
async def test_an_action_silences_a_finding(editor, code, edited_line):
    project(editor.root, {})
    editor.open("app.py", IMPORTS + code + "\n")
    actions = await editor.actions("app.py", 2)
    assert editor.apply(actions["Silence IFC101 with # noqa"], "app.py") == edited_line
    await editor.shows("app.py")


async def test_actions_record_a_label_and_raise_it(editor):
    project(editor.root, {})
    editor.open("app.py", IMPORTS + "x = source()\ny = 0  # flow-label: bottom\ny = x\n")
    await editor.shows("app.py", "4 IFC104")
    record = (await editor.actions("app.py", 2))["Record the label of x: secret"]
    assert editor.apply(record, "app.py") == "x = source()  # flow-label: secret"
    assert await editor.actions("app.py", 2) == {}
    raising = (await editor.actions("app.py", 4))["Raise the recorded label of y to secret"]
    assert editor.apply(raising, "app.py") == "y = 0  # flow-label: secret"
    await editor.shows("app.py")
