import pytest

from flowlint.policy.errors import PolicyError
from flowlint.policy.model import Position, Selector
from flowlint.policy.selectors import parse_selector

HERE = Position("flowlint.toml", 7)


@pytest.mark.parametrize(
    ("text", "kind", "pattern", "details"),
    [
        ("pkg.mod.Class.attr", "name", "pkg.mod.Class.attr", {}),
        ("*.password", "name", "*.password", {}),
        ("app.migrations.0001_initial.x", "name", "app.migrations.0001_initial.x", {}),
        ("raiser.level", "name", "raiser.level", {}),
        ("pkg.func()", "result", "pkg.func", {}),
        ("pkg.func ( )", "result", "pkg.func", {}),
        ("pkg.func(text)", "parameter", "pkg.func", {"arguments": ("text",)}),
        ("pkg.func(0, sql,)", "parameter", "pkg.func", {"arguments": (0, "sql")}),
        ("pkg.func(0|sql)", "parameter", "pkg.func", {"arguments": (0, "sql")}),
        ("*(*_token)", "parameter", "*", {"arguments": ("*_token",)}),
        ("?.execute(self)", "parameter", "?.execute", {"arguments": ("self",)}),
        ("builtins.print(*)", "parameter", "print", {"arguments": ("*",)}),
        ("my.builtins.f()", "result", "my.builtins.f", {}),
        ('os.environ["API_KEY"]', "item", "os.environ", {"key": "API_KEY"}),
        ("*[ 'a], (\"b' ]", "item", "*", {"key": 'a], ("b'}),
        ("sys.argv[-1]", "item", "sys.argv", {"key": -1}),
        ('row["0"]', "item", "row", {"key": "0"}),
        ("@app.route()", "result", "app.route", {"decorator": True}),
        ("@app.route(*)", "parameter", "app.route", {"decorator": True, "arguments": ("*",)}),
        ("raise *", "raise", "*", {}),
        ("raise  builtins.ValueError", "raise", "ValueError", {}),
        ("größe.कुंजी", "name", "größe.कुंजी", {}),
        ("m.\ufb01le(\u00b5)", "parameter", "m.file", {"arguments": ("\u03bc",)}),
    ],
)
def test_forms(text, kind, pattern, details):
    assert parse_selector(f" {text} ", HERE) == Selector(text, kind, pattern, HERE, **details)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "the name is missing"),
        ("(token)", "the name is missing"),
        ("a..b", "a dot must stand between"),
        ("shop/models.py", "cannot hold `/`"),
        ("python-ldap.search(0)", "cannot hold `-`"),
        ("a.?", "`?` may only come first"),
        ("a b", "unexpected `b`"),
        ("f(x", "`)` is missing"),
        ("f().text", "nothing may follow"),
        ("f(-1)", "a position from 0"),
        ("f(a,,b)", "found nothing"),
        ("print(*args)", "`*` for every argument"),
        ("print(**kwargs)", "`*` for every argument"),
        ('os.environ.get("KEY")', "also covers"),
        ("os.environ[KEY]", "in quotes"),
        ('a["b"]["c"]', "one key"),
        ("@app.route", "`@app.route(*)`"),
        ("raise", "`raise *`"),
        ("raise Error()", "only the name"),
        ("builtins.*(*)", "would match every name"),
    ],
)
def test_mistakes(text, cause):
    with pytest.raises(PolicyError) as caught:
        parse_selector(text, HERE)
    assert str(caught.value).startswith("flowlint.toml:7: bad selector ")
    assert cause in caught.value.cause
