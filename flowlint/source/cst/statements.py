"""Reads statements."""

from __future__ import annotations

import ast
from collections.abc import Sequence
from typing import Any

import libcst as cst

from flowlint.source.cst import nodes
from flowlint.source.cst.expressions import DELETE
from flowlint.source.cst.patterns import PatternReader


class StatementReader(PatternReader):
    def block(self, node: cst.BaseSuite | cst.SimpleStatementLine | cst.Module) -> list[ast.stmt]:
        statements = []
        for statement in node.body:
            if isinstance(statement, cst.SimpleStatementLine):
                statements += self.block(statement)
                continue
            statements.append(self.read(statement))
            if type(getattr(statement, "semicolon", None)) is cst.Semicolon:
                self.take(";")
        return statements

    def _clause(self, keyword: str, node: cst.Else | cst.Finally | None) -> list[ast.stmt]:
        if node is None:
            return []
        self.take(keyword)
        return self.block(node.body)

    def _opening(self, keyword: str, asynchronous: cst.Asynchronous | None) -> int:
        return min(self.take(word) for word in (["async", keyword] if asynchronous else [keyword]))

    def read_Expr(self, node: cst.Expr) -> ast.stmt:
        return self.place(ast.Expr(self.read(node.value)), self.start)

    def read_Pass(self, node: cst.Pass) -> ast.stmt:
        return self.place(ast.Pass(), self.take("pass"))

    def read_Break(self, node: cst.Break) -> ast.stmt:
        return self.place(ast.Break(), self.take("break"))

    def read_Continue(self, node: cst.Continue) -> ast.stmt:
        return self.place(ast.Continue(), self.take("continue"))

    def read_Return(self, node: cst.Return) -> ast.stmt:
        start = self.take("return")
        return self.place(ast.Return(self.optional(node.value)), start)

    def read_Raise(self, node: cst.Raise) -> ast.stmt:
        start = self.take("raise")
        raised = self.optional(node.exc)
        cause = self.optional(node.cause.item if node.cause else None, "from")
        return self.place(ast.Raise(raised, cause), start)

    def read_Assert(self, node: cst.Assert) -> ast.stmt:
        start = self.take("assert")
        return self.place(ast.Assert(self.read(node.test), self.optional(node.msg)), start)

    def read_Del(self, node: cst.Del) -> ast.stmt:
        start = self.take("del")
        target = self.target(node.target, DELETE)
        several = isinstance(node.target, cst.Tuple) and not node.target.lpar
        return self.place(ast.Delete(target.elts if several else [target]), start)

    def read_Global(self, node: cst.Global | cst.Nonlocal) -> ast.stmt:
        kind = ast.Global if isinstance(node, cst.Global) else ast.Nonlocal
        start = self.take(kind.__name__.lower())
        return self.place(kind([self.identifier(item.name) for item in node.names]), start)

    read_Nonlocal = read_Global

    def read_Assign(self, node: cst.Assign) -> ast.stmt:
        targets, start = [self.target(node.targets[0].target)], self.start
        targets += [self.target(later.target) for later in node.targets[1:]]
        return self.place(ast.Assign(targets, self.read(node.value), None), start)

    def read_AugAssign(self, node: cst.AugAssign) -> ast.stmt:
        target, start = self.target(node.target), self.start
        operator = self.operator(node.operator)
        return self.place(ast.AugAssign(target, operator, self.read(node.value)), start)

    def read_AnnAssign(self, node: cst.AnnAssign) -> ast.stmt:
        target, start = self.target(node.target), self.start
        annotation = self.read(node.annotation.annotation)
        simple = int(isinstance(node.target, cst.Name) and not node.target.lpar)
        value = self.optional(node.value)
        return self.place(ast.AnnAssign(target, annotation, value, simple), start)

    def read_TypeAlias(self, node: cst.TypeAlias) -> Any:
        start = self.take("type")
        name, parameters = self.target(node.name), self._type_parameters(node.type_parameters)
        return self.place(nodes.TypeAlias(name, parameters, self.read(node.value)), start)

    def _type_parameters(self, node: cst.TypeParameters | None) -> list[ast.AST]:
        if node is None:
            return []
        self.take("[")
        parameters = [self._type_parameter(parameter) for parameter in node.params]
        self.take("]")
        return parameters

    def _type_parameter(self, node: cst.TypeParam) -> Any:
        written = node.param
        if isinstance(written, cst.TypeVar):
            name, start = self.identifier(written.name), self.start
            parameter = nodes.TypeVar(name, self.optional(written.bound))
        else:
            kind = nodes.ParamSpec if isinstance(written, cst.ParamSpec) else nodes.TypeVarTuple
            start = self.take("*")
            parameter = kind(self.identifier(written.name))
        starred = node.default if node.star else None
        parameter.default_value = self.starred(starred) if starred else self.optional(node.default)
        return self.place(parameter, start)

    def read_Import(self, node: cst.Import) -> ast.stmt:
        start = self.take("import")
        return self.place(ast.Import([self._alias(alias) for alias in node.names]), start)

    def read_ImportFrom(self, node: cst.ImportFrom) -> ast.stmt:
        start = self.take("from")
        module = self._dotted(node.module)[0] if node.module else None
        self.take("import")
        if isinstance(node.names, cst.ImportStar):
            names = [self.place(ast.alias("*", None), self.take("*"))]
        else:
            names = [self._alias(alias) for alias in node.names]
        if isinstance(node.rpar, cst.RightParen):
            self.take(")")
        return self.place(ast.ImportFrom(module, names, len(node.relative)), start)

    def _alias(self, node: cst.ImportAlias) -> ast.alias:
        name, start = self._dotted(node.name)
        return self.place(ast.alias(name, self._as_name(node.asname)), start)

    def _dotted(self, node: Any) -> tuple[str, int]:
        if isinstance(node, cst.Name):
            return self.identifier(node), self.start
        above, start = self._dotted(node.value)
        return f"{above}.{self.identifier(node.attr)}", start

    def _as_name(self, node: cst.AsName | None) -> str | None:
        if node is None:
            return None
        self.take("as")
        return self.identifier(cst.ensure_type(node.name, cst.Name))

    def read_If(self, node: cst.If, keyword: str = "if") -> ast.stmt:
        start = self.take(keyword)
        test, body = self.read(node.test), self.block(node.body)
        if isinstance(node.orelse, cst.If):
            otherwise = [self.read_If(node.orelse, "elif")]
        else:
            otherwise = self._clause("else", node.orelse)
        return self.place(ast.If(test, body, otherwise), start)

    def read_While(self, node: cst.While) -> ast.stmt:
        start = self.take("while")
        test, body = self.read(node.test), self.block(node.body)
        return self.place(ast.While(test, body, self._clause("else", node.orelse)), start)

    def read_For(self, node: cst.For) -> ast.stmt:
        start = self._opening("for", node.asynchronous)
        target = self.target(node.target)
        self.take("in")
        iterated, body = self.read(node.iter), self.block(node.body)
        kind = ast.AsyncFor if node.asynchronous else ast.For
        otherwise = self._clause("else", node.orelse)
        return self.place(kind(target, iterated, body, otherwise, None), start)

    def read_With(self, node: cst.With) -> ast.stmt:
        start = self._opening("with", node.asynchronous)
        if isinstance(node.lpar, cst.LeftParen):
            self.take("(")
        items = []
        for item in node.items:
            items.append(ast.withitem(self.read(item.item), None))
            if item.asname:
                self.take("as")
                items[-1].optional_vars = self.target(item.asname.name)
        kind = ast.AsyncWith if node.asynchronous else ast.With
        return self.place(kind(items, self.block(node.body), None), start)

    def read_Try(self, node: cst.Try | cst.TryStar) -> ast.stmt:
        start = self.take("try")
        body = self.block(node.body)
        handlers = [self._handler(handler) for handler in node.handlers]
        otherwise = self._clause("else", node.orelse)
        last = self._clause("finally", node.finalbody)
        kind = ast.TryStar if isinstance(node, cst.TryStar) else ast.Try
        return self.place(kind(body, handlers, otherwise, last), start)

    read_TryStar = read_Try

    def _handler(self, node: cst.ExceptHandler | cst.ExceptStarHandler) -> ast.ExceptHandler:
        start = self.take("except")
        caught, name = self.optional(node.type), self._as_name(node.name)
        return self.place(ast.ExceptHandler(caught, name, self.block(node.body)), start)

    def read_Match(self, node: cst.Match) -> ast.stmt:
        start = self.take("match")
        match = ast.Match(self.read(node.subject), [])
        for case in node.cases:
            self.take("case")
            pattern, guard = self.read(case.pattern), self.optional(case.guard, "if")
            match.cases.append(ast.match_case(pattern, guard, self.block(case.body)))
        return self.place(match, start)

    def _decorators(self, written: Sequence[cst.Decorator]) -> list[ast.expr | None]:
        return [self.optional(decorator.decorator, "@") for decorator in written]

    def read_FunctionDef(self, node: cst.FunctionDef) -> Any:
        decorators = self._decorators(node.decorators)
        start = self._opening("def", node.asynchronous)
        name, generic = self.identifier(node.name), self._type_parameters(node.type_parameters)
        self.take("(")
        parameters = self.parameters(node.params)
        self.take(")")
        returns = self.optional(node.returns.annotation if node.returns else None, "->")
        kind = nodes.AsyncFunctionDef if node.asynchronous else nodes.FunctionDef
        body = self.block(node.body)
        return self.place(kind(name, parameters, body, decorators, returns, None, generic), start)

    def read_ClassDef(self, node: cst.ClassDef) -> Any:
        decorators = self._decorators(node.decorators)
        start = self.take("class")
        name, generic = self.identifier(node.name), self._type_parameters(node.type_parameters)
        if isinstance(node.lpar, cst.LeftParen):
            self.take("(")
        bases, keywords = self.arguments([*node.bases, *node.keywords])
        body = self.block(node.body)
        return self.place(nodes.ClassDef(name, bases, keywords, body, decorators, generic), start)
