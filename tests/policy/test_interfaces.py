import pytest

BUS = """
[interfaces.bus]
module = "car.bus"
inputs = ["front_s", "tick"]
outputs = ["front_t", "odometer"]
assume = ["tick, odometer -/-> front_s"]
guarantee = ["tick -/-> front_t"]
property = ["odometer -/-> front_t"]

[interfaces.sending]
outputs = ["front_s", "tick"]
inputs = ["radar"]
"""


def sides(interface):
    return set(interface.inputs), set(interface.outputs)


def forbidden(policy):
    return sorted(f"{rule.source}>{rule.target} {rule.kind}" for rule in policy.rules)


def test_assumptions_and_guarantees_are_rules_and_properties_are_not(load):
    policy = load(BUS)
    assert forbidden(policy) == [
        "odometer>front_s assumption",
        "tick>front_s assumption",
        "tick>front_t guarantee",
    ]
    (claim,) = policy.interfaces["bus"].properties
    assert (claim.source, claim.target, claim.position.line) == ("odometer", "front_t", 7)


def test_module_binds_each_port(load):
    policy = load(BUS + '[ports]\ntick = "wheel.tick"')
    places = policy.ports["tick"].places
    assert [place.selector.pattern for place in places] == ["car.bus.tick", "wheel.tick"]
    assert policy.ports["radar"].places == ()


def test_details_are_passed_on(load):
    policy = load("""
        [interfaces.a]
        guarantee = "x -/-> y"
        implicit = false
        reason = "PCI"
        cwe = "CWE-78"
        [interfaces.b]
        guarantee = "x -/-> y"
        cwe = 89
    """)
    assert [(i.reason, i.cwe) for i in policy.interfaces.values()] == [("PCI", 78), (None, 89)]
    assert [(rule.interface, rule.implicit) for rule in policy.rules] == [("a", False), ("b", True)]


@pytest.mark.parametrize(
    ("keys", "inputs", "outputs"),
    [
        ('guarantee = ["a -/-> b", "b -/-> c"]', "a", "bc"),
        ('property = "a -/-> b"\nassume = "c -/-> d"', "acd", "b"),
        ('can-flow = ["a -> b", "c"]', "", "abc"),
        ('assume-can-flow = ["a -> b", "c"]', "abc", ""),
        ('inputs = ["a"]\ncan-flow = ["a -> b", "c"]', "a", "bc"),
        ('inputs = ["a"]\nassume = "b -/-> a"', "a", "b"),
        ('outputs = "b, c"\nguarantee = "a -/-> b"', "a", "bc"),
        ("", "", ""),
    ],
)
def test_default_sides(load, keys, inputs, outputs):
    assert sides(load(f"[interfaces.i]\n{keys}").interfaces["i"]) == (set(inputs), set(outputs))


@pytest.mark.parametrize(
    ("keys", "inputs", "outputs"),
    [
        ('parts = ["sending", "bus"]', "radar", "front_s tick front_t odometer"),
        ('parts = ["sending", "bus"]\noutputs = ["front_t"]', "radar", "front_t"),
        ('refines = "bus"\nguarantee = "tick -/-> front_t"', "front_s tick", "front_t odometer"),
        ('refines = "bus"\ncan-flow = "tick -> odometer"', "front_s tick", "front_t odometer"),
        ('refines = "sending"\nguarantee = "new -/-> tick"', "radar new", "front_s tick"),
        ('refines = "sending"\nparts = "bus"', "front_s tick", "front_t odometer"),
    ],
)
def test_sides_come_from_parts_and_from_what_is_refined(load, keys, inputs, outputs):
    whole = load(f"[interfaces.whole]\n{keys}\n{BUS}").interfaces["whole"]
    assert sides(whole) == (set(inputs.split()), set(outputs.split()))


def test_a_long_chain_of_parts_needs_no_recursion(load):
    text = "".join(f'[interfaces.i{n}]\nparts = "i{n + 1}"\n' for n in range(1500))
    policy = load(text + '[interfaces.i1500]\nguarantee = "a -/-> b"')
    assert sides(policy.interfaces["i0"]) == ({"a"}, {"b"})


def test_a_pinned_lattice_forbids_all_outside_its_closure(load):
    policy = load('[interfaces.i]\ncan-flow = ["a, b -> c -> d", "d -> c", "e"]')
    allowed = {"ac", "ad", "bc", "bd", "cd", "dc"} | {port * 2 for port in "abcde"}
    everything = {source + target for source in "abcde" for target in "abcde"}
    assert {rule.source + rule.target for rule in policy.rules} == everything - allowed
    assert policy.interfaces["i"].can_flow == (("a", "c"), ("b", "c"), ("c", "d"), ("d", "c"))


def test_each_lattice_governs_its_own_side_and_a_written_rule_keeps_its_kind(load):
    policy = load("""
        [interfaces.i]
        inputs = ["a", "b"]
        outputs = ["y"]
        guarantee = ["a -/-> y", "a -/-> y"]
        can-flow = []
        assume-can-flow = ["y -> a -> b"]
    """)
    assert forbidden(policy) == ["a>y guarantee", "b>a assume-can-flow", "b>y can-flow"]
    assert policy.interfaces["i"].can_flow == ()


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ('gaurantee = "a -/-> b" # !', "did you mean `guarantee`?"),
        ('presets = ["secrets"] # !', "move it above the first table"),
        ("can-flow = []\ncan_flow = [] # !", "are the same key"),
        ('guarantee = [\n"a -/-> b",\n"a -> c", # !\n]', "allowed go in `can-flow`"),
        ('guarantee = "a -/-> b -/-> c" # !', "several arrows"),
        ('guarantee = "a -/->" # !', "name is missing"),
        ('guarantee = "a b -/-> c" # !', "put commas between"),
        ('guarantee = "a, b -/-> b" # !', "`b` is on both sides"),
        ('guarantee = "* -/-> b" # !', "cannot name a port"),
        ('guarantee = [\n"a -/-> b",\n3, # !\n]', "each item of `guarantee` must be a string"),
        ('can-flow = "a -/-> b" # !', "forbids a flow"),
        ('can-flow = "a => b" # !', "must be `->`"),
        ('implicit = "false" # !', "must be true or false, not a string"),
        ("cwe = true # !", "number of a weakness"),
        ('module = "car/bus.py" # !', "not a path"),
        ('module = "car.*" # !', "must name one thing"),
        ('inputs = ["a"]\noutputs = [\n"b",\n"a", # !\n]', "both an input and an output"),
        ('inputs = ["a", "b"]\nguarantee = "a -/-> b" # !', "`b` is an input"),
        ('inputs = ["a", "b"]\ncan-flow = "a -> b" # !', "use `assume-can-flow`"),
        ('guarantee = "a -/-> b"\nassume = "a -/-> b" # !', "`b` is an output"),
        ('inputs = "card"\noutputs = "log"\nguarantee = "crad -/-> log" # !', "mean `card`?"),
        ('parts = "bus"\nproperty = "tik -/-> odometer" # !', "mean `tick`?"),
        ('parts = [\n"bus",\n"sendng", # !\n]', "did you mean `sending`?"),
        ('parts = ["bus",\n"bus"] # !', "twice"),
        ('refines = "buss" # !', "did you mean `bus`?"),
        ('refines = ["bus", "sending"] # !', "takes one interface"),
        ('parts = "j" # !\n[interfaces.j]\nrefines = "i"', "cycle: `i -> j -> i`"),
        ('guarantee = "a -/-> c"\ncan-flow = ["a -> b",\n"b -> c"] # !', "allows `a -> b -> c`"),
        ('property = "a -/-> b"\ncan-flow = "a -> b" # !', "`a -/-> b` in `property`"),
        ('assume = "a -/-> b"\nassume-can-flow = "a -> b" # !', "`a -/-> b` in `assume`"),
    ],
)
def test_mistakes(rejected, keys, cause):
    assert cause in rejected(f"[interfaces.i]\n{keys}\n{BUS}")


def test_a_part_cannot_be_disabled(rejected):
    text = f'disable = "bus"\n[interfaces.i]\nparts = "bus" # !\n{BUS}'
    assert "which is disabled" in rejected(text)
