"""Lowers `match` to an `if` chain of tests and captures."""

from __future__ import annotations

import ast

from flowlint.source import ir
from flowlint.source.lowering import expressions, statements
from flowlint.source.lowering.scopes import Lowering

_TRUE: ir.Node = (ir.CONSTANT, True)


def lower_match(lowering: Lowering, node: ast.Match) -> list[ir.Node]:
    subject = (ir.NAME, lowering.unit.temporary(), -1)
    keep = (ir.ASSIGN, (subject,), expressions.lower(lowering, node.subject))
    site = lowering.site(node.subject)
    arms = []
    for case in node.cases:
        last = (case.guard or case.pattern).end_lineno or case.pattern.lineno
        lowering.statement_lines = (case.pattern.lineno, last)
        test = _test(lowering, case.pattern, subject, site)
        if case.guard is not None:
            test = (ir.AND, (test, expressions.lower(lowering, case.guard)), site)
        arms.append((test, statements.lower_block(lowering, case.body), site))
    return [keep, (ir.IF, tuple(arms), ())]


def _capture(lowering: Lowering, name: str | None, value: ir.Node, node: ast.pattern) -> ir.Node:
    return _TRUE if name is None else (ir.CAPTURE, lowering.store(name, node), value)


def _test(lowering: Lowering, node: ast.pattern, subject: ir.Node, site: int) -> ir.Node:
    if isinstance(node, ast.MatchValue):
        return (ir.COMPARE, "eq", subject, expressions.lower(lowering, node.value), site)
    if isinstance(node, ast.MatchSingleton):
        return (ir.COMPARE, "is", subject, (ir.CONSTANT, node.value), site)
    if isinstance(node, ast.MatchOr):
        return (ir.OR, tuple(_test(lowering, each, subject, site) for each in node.patterns), site)
    if isinstance(node, ast.MatchSequence):
        tests = _sequence_tests(lowering, node, subject, site)
    elif isinstance(node, ast.MatchMapping):
        tests = _mapping_tests(lowering, node, subject, site)
    elif isinstance(node, ast.MatchClass):
        tests = _class_tests(lowering, node, subject, site)
    else:
        assert isinstance(node, ast.MatchAs | ast.MatchStar)
        inner = getattr(node, "pattern", None)
        tests = [_test(lowering, inner, subject, site)] if inner else []
        tests.append(_capture(lowering, node.name, subject, node))
    return tests[0] if len(tests) == 1 else (ir.AND, tuple(tests), site)


def _part_tests(lowering: Lowering, node: ast.pattern, part: ir.Node, site: int) -> list[ir.Node]:
    variable = (ir.NAME, lowering.unit.temporary(), -1)
    return [(ir.CAPTURE, variable, part), _test(lowering, node, variable, site)]


def _sequence_tests(
    lowering: Lowering, node: ast.MatchSequence, subject: ir.Node, site: int
) -> list[ir.Node]:
    stars = [n for n, each in enumerate(node.patterns) if isinstance(each, ast.MatchStar)]
    parts = tuple((ir.NAME, lowering.unit.temporary(), -1) for _ in node.patterns)
    return [
        (ir.SHAPED, subject, "sequence", len(parts) - len(stars), bool(stars), site),
        (ir.CAPTURE, (ir.UNPACK, parts, stars[0] if stars else -1, site), subject),
        *(_test(lowering, *pair, site) for pair in zip(node.patterns, parts, strict=True)),
    ]


def _mapping_tests(
    lowering: Lowering, node: ast.MatchMapping, subject: ir.Node, site: int
) -> list[ir.Node]:
    tests: list[ir.Node] = [(ir.SHAPED, subject, "mapping", 0, True, site)]
    keys = expressions.lower_all(lowering, node.keys)
    for key, pattern in zip(keys, node.patterns, strict=True):
        tests.append((ir.COMPARE, "in", key, subject, site))
        tests += _part_tests(lowering, pattern, (ir.ITEM, subject, key, site), site)
    if node.rest is not None:
        rest = (ir.NAME, lowering.unit.temporary(), -1)
        tests.append((ir.CAPTURE, rest, (ir.DICT, ((None, subject),), lowering.site(node))))
        for key in keys:
            removal = (ir.METHOD, rest, "pop", (key, expressions.NONE), (), site)
            tests.append((ir.CAPTURE, (ir.NAME, lowering.unit.temporary(), -1), removal))
        tests.append(_capture(lowering, node.rest, rest, node))
    return tests


def _class_tests(
    lowering: Lowering, node: ast.MatchClass, subject: ir.Node, site: int
) -> list[ir.Node]:
    cls = expressions.lower(lowering, node.cls)
    is_instance = (ir.IMPORT, "builtins", 0, "isinstance", site)
    tests: list[ir.Node] = [(ir.CALL, is_instance, (subject, cls), (), site)]
    for index, pattern in enumerate(node.patterns):
        part = (ir.POSITIONAL, subject, cls, index, lowering.site(pattern))
        tests += _part_tests(lowering, pattern, part, site)
    for name, pattern in zip(node.kwd_attrs, node.kwd_patterns, strict=True):
        lowering.unit.words.add(name)
        attribute = (ir.ATTRIBUTE, subject, name, lowering.site(pattern))
        tests += _part_tests(lowering, pattern, attribute, site)
    return tests
