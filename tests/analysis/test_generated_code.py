"""Code that a program wrote, far larger in one direction than any that people write."""

import pytest

from tests.commands import IMPORTS, found, project

DEPTH = 2_000


def long_sum():
    terms = ["public"] * 900
    terms[450] = "source()"
    return f"public = int(input())\ntotal = {' + '.join(terms)}\nsink(public)\nsink(total)\n"


def long_elif():
    values = {number: "source()" if number == 397 else number for number in range(1, 400)}
    branches = "".join(f"elif key == {n}:\n    value = {value}\n" for n, value in values.items())
    return f"key = int(input())\nif key == 0:\n    value = 0\n{branches}sink(key)\nsink(value)\n"


def long_table():
    rows = "".join(f"    {number}: ('row', {number}),\n" for number in range(50_000))
    return f"TABLE = {{\n{rows}}}\nsink(TABLE[7])\nsink(TABLE[source()])\n"


def long_table_that_holds_the_secret():
    rows = "".join(f"    ('row', {number}),\n" for number in range(50_000))
    return f"TABLE = [\n{rows}    ('last', source()),\n]\nsink(TABLE[-1][1])\n"


def chain(link, last):
    links = "".join(f"def f{n}(x):\n    {link} f{n + 1}(x)\n" for n in range(DEPTH))
    return f"{links}def f{DEPTH}(x):\n    {last}\n"


def chain_passing_down():
    return chain("_ =", "sink(x)") + "f0(1)\nf0(source())\n"


def chain_returning_up():
    return chain("return", "return source()") + "sink(f0(1))\n"


def chain_down_and_up():
    return chain("return", "return x") + "sink(f0(1))\nsink(f0(source()))\n"


def closures_that_all_know_each_other():
    names = ", ".join(f"f{n}" for n in range(300))
    inner = "".join(f"    def f{n}():\n        return {names}\n" for n in range(300))
    return f"def keep(code):\n    pass\ndef make():\n{inner}    keep(f0)\n    sink(source())\n"


def huge_constants():
    constants = "9**9**9, 1 << 10**12, 'a' * 10**12, [0] * 10**12, '%99999999999d' % 1"
    return f"sink({constants}, f'{{1:99999999999}}')\nsink(9**9**9 + source())\n"


@pytest.mark.parametrize(
    "write",
    [
        long_sum,
        long_elif,
        long_table,
        long_table_that_holds_the_secret,
        chain_passing_down,
        chain_returning_up,
        chain_down_and_up,
        closures_that_all_know_each_other,
        huge_constants,
    ],
)
def test_only_the_leak_on_the_last_line_is_found(tmp_path, write):
    text = IMPORTS + write()
    last_line = text.count("\n")
    findings = found(project(tmp_path, {"made.py": text}), "--no-cache")
    assert [each.split()[0] for each in findings] == [f"made.py:{last_line}"]
    assert findings[0].endswith(("IFC101", "IFC103"))
