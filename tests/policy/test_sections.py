"""The settings, `[ports]`, `[[declassify]]` and `[[models]]`."""

import pytest

import flowlint
from flowlint.policy.assembly import CODES
from flowlint.policy.errors import PolicyError
from flowlint.policy.loading import parse_policy
from flowlint.policy.model import Access, Callback, Condition, Operand
from flowlint.policy.models import load_models
from flowlint.report import codes

RULE = '[interfaces.i]\nguarantee = "card -/-> log"\n'


def test_settings(load):
    policy = load('roots = "src"\nexclude = ["a,b/"]\nignore = "ifc302, IFC2"')
    assert (policy.roots, policy.exclude, policy.ignore) == (
        ("src",),
        ("a,b/",),
        ("IFC302", "IFC2"),
    )
    assert load("").roots is None


def test_every_reported_code_can_be_ignored():
    assert set(CODES) == set(codes.CODES)


def test_a_port_stands_where_it_is_first_named(load):
    policy = load(f'[ports]\nlog = [\n"print(*)",\n"f(0)",\n]\nextra = "m.x"\n{RULE}')
    lines = {name: port.position.line for name, port in policy.ports.items()}
    assert lines == {"log": 2, "extra": 6, "card": 8}
    assert [place.selector.position.line for place in policy.ports["log"].places] == [3, 4]


def test_a_port_key_may_spell_hyphens_as_underscores(load):
    policy = load('[interfaces.i]\nguarantee = "a -/-> audit-log"\n[ports]\naudit_log = "f(0)"')
    assert {name: len(port.places) for name, port in policy.ports.items()} == {
        "a": 0,
        "audit-log": 1,
    }


@pytest.mark.parametrize("written", ["crad", "cards", "crd", "cart", "Card"])
def test_a_misspelling_of_an_unbound_port(rejected, written):
    assert "did you mean `card`?" in rejected(f'{RULE}[ports]\n{written} = "m.card" # !')


def test_a_similar_port_is_legal_once_the_named_one_has_places(load):
    assert "cart" in load(f'{RULE}[ports]\ncard = "m.card"\ncart = "m.cart"').ports


def test_a_narrowed_place(load):
    policy = load("""
        [[ports.shell]]
        at = ["run(0)", "call(0)"]
        when = { "8|shell" = true, parser.mode = ["a", 1.5] }
        unless = { 0 = "list" }
        except = "*_name"
        item = 0
    """)
    first, second = policy.ports["shell"].places
    assert (first.selector.pattern, second.selector.pattern) == ("run", "call")
    assert first.when == (
        Condition(Operand((8, "shell")), (True,)),
        Condition(Operand(("parser",), (Access("attribute", "mode"),)), ("a", 1.5)),
    )
    assert first.unless == (Condition(Operand((0,)), ("list",)),)
    assert (first.excluded, first.item) == (("*_name",), 0)
    assert first[1:] == second[1:]


@pytest.mark.parametrize(
    ("keys", "kind", "selected"),
    [
        ('through = "f"', "through", [("name", ())]),
        ('through = ["f()", "g(1)"]', "through", [("result", ()), ("parameter", (1,))]),
        ('guard = "f"', "guard", [("parameter", (0,))]),
        ('ensures = "f(self)"', "ensures", [("parameter", ("self",))]),
        ('known = "f"', "known", [("parameter", (0,))]),
    ],
)
def test_declassifier_selectors(load, keys, kind, selected):
    (declassifier,) = load(f"[[declassify]]\n{keys}").declassifiers
    assert declassifier.kind == kind
    assert [(s.kind, s.arguments) for s in declassifier.selectors] == selected
    assert (declassifier.sources, declassifier.targets) == (None, None)


def test_declassifier_details(load):
    known, without = load(f"""{RULE}
        [[declassify]]
        known = "urlparse"
        parts = ["netloc"]
        after = "unquote"
        undone-by = "decode"
        when = {{ strict = true }}
        from = "card"
        to = ["log"]
        reason = "why"
        [[declassify]]
        without = ["..", ", "]
    """).declassifiers
    assert (known.parts, known.after[0].pattern, known.reason) == (("netloc",), "unquote", "why")
    assert [each.pattern for each in known.undone_by] == ["decode"]
    assert (known.sources, known.targets, len(known.when)) == ({"card"}, {"log"}, 1)
    assert (without.substrings, without.selectors) == (("..", ", "), ())


def test_a_declassifier_with_an_unknown_port_loads_and_stands_at_that_port(load):
    policy = load(f'{RULE}[[declassify]]\nthrough = "f"\nfrom = "card"\nto = "lg"')
    assert "lg" not in policy.ports
    assert (policy.declassifiers[0].targets, policy.declassifiers[0].position.line) == ({"lg"}, 6)


def test_models(tmp_path):
    path = tmp_path / "library.toml"
    path.write_text("""
        [[models]]
        call = ["builtins.map", "pool.map()"]
        flows = []
        calls = { function = "0", arguments = "1", star = "2:", keywords = "*", result = "return" }
        returns = "builtins.list"
        [[models]]
        call = "register"
        stores = "0 -> self"
        decorates = "1"
        [[models]]
        name = "views.*(request)"
        instance_of = "web.Request"
        [[models]]
        name = "web.Request"
        same-as = "web.http.Request"
        extends = "dict"
    """)
    (mapping, register), (parameter, synonym) = load_models(path)
    assert (mapping.patterns, mapping.returns) == (("map", "pool.map"), "list")
    assert (mapping.flows, mapping.stores, register.flows) == ((), None, None)
    function, argument, star, keywords, result = (
        Operand((r,)) for r in (0, 1, "2:", "*", "return")
    )
    assert mapping.calls == (Callback(function, (argument,), star, keywords, result),)
    assert (register.stores, register.decorates) == (((function, Operand(("self",))),), argument)
    assert (parameter.selectors[0].kind, parameter.instance_of) == ("parameter", "web.Request")
    assert (synonym.same_as, synonym.extends) == ("web.http.Request", ("dict",))


def test_an_error_in_a_models_file_has_its_line(tmp_path):
    path = tmp_path / "library.toml"
    path.write_text('[[models]]\ncall = "f"\nflows = [\n"0 => return",\n]')
    with pytest.raises(PolicyError, match=r"library\.toml:4: bad flow"):
        load_models(path)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('exlude = "a" # !', "did you mean `exclude`?"),
        ("[interface.a] # !", "did you mean `interfaces`?"),
        ("[[interfaces]] # !", "must be a table, not a list"),
        ('[interfaces]\nguarantee = "a -/-> b" # !', "start one with [interfaces.NAME]"),
        ('ignore = [\n"IFC301",\n"IFC320", # !\n]', "unknown code `IFC320`; did you mean"),
        ('ignore = "" # !', "unknown code"),
        ("roots = [] # !", "is empty"),
        ('ports = "a" # !', "must be a table"),
        ('[ports]\nexclude = ["build"] # !', "move it above the first table"),
        ('[ports]\n"a b" = "f()" # !', "is not one port"),
        ('[ports]\na = [\n"f()",\n"g(", # !\n]', "bad selector `g(`"),
        ("[ports]\na = [[]] # !", "a selector in quotes"),
        ("[ports]\na = { item = 0 } # !", "needs `at`"),
        ('[ports]\na = { at = "f(0)", exclude = "g" } # !', "did you mean `except`?"),
        ('[ports.a]\nat = "f(0)"\nwhen."1|" = true # !', "bad operand"),
        ('[ports.a]\nat = "f(0)"\nwhen.x = [] # !', "is empty"),
        ('[ports.a]\nat = "f(0)"\nwhen.x = 2020-01-01 # !', "not a date"),
        ('[[declassify]] # !\nreason = "a"', "needs one of"),
        ('[[declassify]]\nguard = "f"\nthrough = "g" # !', "of their own"),
        ('[[declassify]]\nguard = "f()" # !', "`f(0)` or `f(self)`"),
        ('[[declassify]]\nthrough = "raise E" # !', "needs a function"),
        ('[[declassify]]\nthrough = "f"\nparts = "a" # !', "only with `known`"),
        ('[[declassify]]\nthrough = "f"\nto = [] # !', "is empty"),
        ('[[declassify]]\nwithout = "" # !', "empty string"),
        ('[[declassify]]\nwithout = "<"\nwhen.a = 1 # !', "names none"),
        ('[[models]] # !\ncall = "f"\nname = "g"', "either `call` or `name`"),
        ('[[models]]\ncall = "f"\nextends = "g" # !', "goes with `name`"),
        ('[[models]]\ncall = "f(0)" # !', "only a function's name"),
        ('[[models]]\ncall = "f"\ncalls = [{ result = "return" }] # !', "needs `function`"),
        ('[[models]] # !\nname = "f"', "needs `same-as`"),
        ('[[models]]\nname = "f(0)" # !\nsame-as = "g"', "takes a dotted name"),
        ('[ports]\na = ["os.environ["KEY"]"] # !', "in single ones"),
        ("[ports]\na = \u201cf()\u201d # !", "straight quotes"),
        ('[ports]\na = ["f()" # !\n', "not valid TOML"),
    ],
)
def test_mistakes(rejected, text, cause):
    assert cause in rejected(text)


def test_a_declassifier_leaves_out_the_calls_that_it_excepts(tmp_path):
    policy = parse_policy(
        """
        ports = { secret = "input()", out = "print(*)" }
        interfaces.own.guarantee = "secret -/-> out"
        declassify = [{ through = "masks.*", except = "*.unmask" }]
        """,
        tmp_path / "flowlint.toml",
    )
    source = "import masks\nprint(masks.hide(input()))\nprint(masks.unmask(input()))\n"
    findings = flowlint.check_source(source, tmp_path / "app.py", policy=policy)
    assert [finding.line for finding in findings] == [3]
