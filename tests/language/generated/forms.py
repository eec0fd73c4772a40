"""Templates for expressions, with their weights.

`{INT}` and its kin stand for any expression of that kind, `{int}` and its kin for a variable or a
new value, and the other holes for the methods of `Expressions` with the same name.
"""

from tests.language.generated.scope import Kind

FORMS = {
    Kind.INT: {
        "({INT} + {INT})": 8,
        "({INT} - {INT})": 3,
        "({INT} * {divisor})": 2,
        "({INT} // {divisor})": 1,
        "({INT} % {divisor})": 2,
        "({INT} ^ {INT})": 1,
        "(-{INT})": 1,
        "max({INT}, {INT})": 1,
        "({INT} if {BOOL} else {INT})": 3,
        "({operand} % 2 or {INT})": 1,
        "({operand} % 2 and {INT})": 1,
        "({walrus} := {INT})": 1,
        "len({TEXT})": 1,
        "{list}[{position}]": 5,
        "len({list})": 1,
        "sum({sequence})": 2,
        "{dict}[{key}]": 4,
        "{dict}.get({optional_key}, {INT})": 2,
        "len({set})": 1,
        "{pair}[{position}]": 2,
        "{object}.{field}": 5,
        "{object}.peer.{field}": 1,
        "{object}.{property}": 2,
        "{function}({INT})": 2,
        "next({iterator}, {number})": 1,
    },
    Kind.TEXT: {
        "str({INT})": 3,
        "({TEXT} + {TEXT})[-8:]": 3,  # cut, or a loop could double it again and again
        'f"{{text}}:{{int}}"[-8:]': 2,
        "('<%d>' % {INT})": 1,
        "{TEXT}.upper()": 1,
        "{TEXT}.replace('1', 'x')": 1,
        "('ab' * ({INT} % 3))": 1,
        "({TEXT} if {BOOL} else {TEXT})": 2,
        "{object}.text": 2,
    },
    Kind.BOOL: {
        "({operand} % 2 == 0)": 6,
        "({operand} % 3 != 1)": 2,
        "({operand} > {number})": 4,
        "({operand} <= {INT})": 3,
        "(1 < {operand} < 8)": 1,
        "(not {BOOL})": 1,
        "({BOOL} and {BOOL})": 2,
        "({BOOL} or {BOOL})": 2,
        "({operand} in {list})": 1,
        "({operand} % 4 in {set})": 1,
        "({optional_key} in {dict})": 1,
        "('1' in {TEXT})": 1,
        "({object} is {object})": 0.3,
    },
    Kind.LIST: {
        "[{INT}, {INT}]": 4,
        "[{INT}, {INT}, {INT}]": 3,
        "[{INT}, {INT}, *{sequence}][:5]": 2,
        "list({list})": 1,
        "{list}[::-1]": 1,
        "sorted({list})": 1,
        "({list} if {BOOL} else {list})": 1,
    },
    Kind.DICT: {
        "{'a': {INT}, 'b': {INT}}": 6,
        "dict(a={INT}, b={INT}, c={INT})": 1,
        "{**{dict}, 'b': {INT}}": 1,
        "{dict}.copy()": 1,
        "{key: value + {number} for key, value in {dict}.items()}": 1,
        "({dict} if {BOOL} else {dict})": 1,
    },
    Kind.SET: {"{{INT} % 4, {number}}": 3, "set({sequence})": 1, "({set} | {set})": 1},
    Kind.PAIR: {"({INT}, {INT})": 5, "divmod({INT}, {divisor})": 1},
    Kind.OBJECT: {
        "{constructor}({INT}, {INT})": 5,
        "{constructor}(y={INT}, x={INT})": 1,
        "({object} if {BOOL} else {object})": 2,
        "{object}.peer": 1,
    },
    Kind.FUNCTION: {"{anonymous}": 4, "({function} if {BOOL} else {function})": 1},
    Kind.ITERATOR: {"iter({sequence})": 1},
}

LITERALS = {
    Kind.INT: "{number}",
    Kind.TEXT: "{word}",
    Kind.BOOL: "({operand} % 2 == 1)",
    Kind.LIST: "[{int}, {int}]",
    Kind.DICT: "{'a': {int}, 'b': {int}}",
    Kind.SET: "{{number}}",
    Kind.PAIR: "({int}, {int})",
    Kind.OBJECT: "{constructor}({int}, {int})",
    Kind.FUNCTION: "{anonymous}",
    Kind.ITERATOR: "iter([{int}, {int}, {int}])",
}

# Ints whose computation raises the exception for some values.
RISKY = {
    "ZeroDivisionError": ["(12 // ({operand} % 3))", "({INT} % ({operand} % 4))"],
    "IndexError": ["{list}[{operand} % 5]", "{pair}[{operand} % 3]"],
    "KeyError": ["{dict}['abc'[{operand} % 3]]", "{0: {INT}, 1: {INT}}[{operand} % 3]"],
    "ValueError": ["int('1' * ({operand} % 3))", "[0, 2].index({operand} % 3)"],
}
