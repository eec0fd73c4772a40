"""Reads expressions."""

from __future__ import annotations

import ast
from collections.abc import Callable, Sequence
from typing import Any

import libcst as cst

from flowlint.source.cst.cursor import Node
from flowlint.source.cst.strings import StringReader

LOAD, STORE, DELETE = ast.Load(), ast.Store(), ast.Del()

# By the name of libcst's class.
OPERATORS: dict[str, tuple[str, Any]] = {
    "Add": ("+", ast.Add()),
    "Subtract": ("-", ast.Sub()),
    "Multiply": ("*", ast.Mult()),
    "Divide": ("/", ast.Div()),
    "FloorDivide": ("//", ast.FloorDiv()),
    "Modulo": ("%", ast.Mod()),
    "Power": ("**", ast.Pow()),
    "MatrixMultiply": ("@", ast.MatMult()),
    "LeftShift": ("<<", ast.LShift()),
    "RightShift": (">>", ast.RShift()),
    "BitAnd": ("&", ast.BitAnd()),
    "BitOr": ("|", ast.BitOr()),
    "BitXor": ("^", ast.BitXor()),
    "Plus": ("+", ast.UAdd()),
    "Minus": ("-", ast.USub()),
    "BitInvert": ("~", ast.Invert()),
    "Not": ("not", ast.Not()),
    "And": ("and", ast.And()),
    "Or": ("or", ast.Or()),
    "Equal": ("==", ast.Eq()),
    "NotEqual": ("!=", ast.NotEq()),
    "LessThan": ("<", ast.Lt()),
    "LessThanEqual": ("<=", ast.LtE()),
    "GreaterThan": (">", ast.Gt()),
    "GreaterThanEqual": (">=", ast.GtE()),
    "Is": ("is", ast.Is()),
    "IsNot": ("not", ast.IsNot()),
    "In": ("in", ast.In()),
    "NotIn": ("in", ast.NotIn()),
}
_SINGLETONS = {"True": True, "False": False, "None": None}


class ExpressionReader(StringReader):
    """Each `read_X` converts libcst's class X, with the cursor just before its first token."""

    def read(self, node: cst.CSTNode) -> Any:
        name = type(node).__name__
        method: Callable[[Any], Any] | None = getattr(self, "read_" + name, None)
        if method is None:
            raise self.error(f"{name} is newer than Python 3.14")
        parentheses = getattr(node, "lpar", None)
        if type(parentheses) not in (tuple, list) or not parentheses:
            return method(node)
        starts = self.take_all("(", parentheses)
        converted = method(node)
        self.take(")")
        if name in ("Tuple", "GeneratorExp", "MatchTuple"):  # the innermost pair is part of these
            self.place(converted, starts[-1])
        self.take_all(")", parentheses[1:])
        self.start = starts[0]
        return converted

    def expression(self, node: cst.CSTNode) -> ast.expr:
        converted: ast.expr = self.read(node)
        return converted

    def optional(self, node: cst.CSTNode | None, keyword: str = "") -> ast.expr | None:
        if node is None:
            return None
        self.take(keyword)
        return self.expression(node)

    def target(self, node: cst.CSTNode, context: ast.expr_context = STORE) -> Any:
        converted = self.expression(node)
        pending = [converted]
        for part in pending:
            if isinstance(part, ast.Tuple | ast.List):
                pending += part.elts
            elif isinstance(part, ast.Starred) and context is STORE:
                pending.append(part.value)
            elif not isinstance(part, ast.Name | ast.Attribute | ast.Subscript):
                raise self.error("cannot assign to or delete this expression")
            part.ctx = context
        return converted

    def operator(self, node: cst.CSTNode) -> Any:
        token, converted = OPERATORS[type(node).__name__.removesuffix("Assign")]
        self.start = self.take(token)
        return converted

    def read_Name(self, node: cst.Name) -> ast.expr:
        name = self.identifier(node)
        if node.value in _SINGLETONS:
            return self.place(ast.Constant(_SINGLETONS[name], None), self.start)
        return self.place(ast.Name(name, LOAD), self.start)

    def read_Integer(self, node: cst.Integer) -> ast.expr:
        self.start = self.take(node.value)
        return self.place(ast.Constant(self.literal(node.value), None), self.start)

    read_Float = read_Imaginary = read_Integer
    read_SimpleString = read_ConcatenatedString = read_FormattedString = StringReader.string

    def read_Ellipsis(self, node: cst.Ellipsis) -> ast.expr:
        return self.place(ast.Constant(..., None), self.take("..."))

    def read_Attribute(self, node: cst.Attribute) -> ast.expr:
        value, start = self.read(node.value), self.start
        return self.place(ast.Attribute(value, self.identifier(node.attr), LOAD), start)

    def read_UnaryOperation(self, node: cst.UnaryOperation) -> ast.expr:
        operator, start = self.operator(node.operator), self.start
        return self.place(ast.UnaryOp(operator, self.read(node.expression)), start)

    def read_BinaryOperation(self, node: cst.BinaryOperation) -> ast.expr:
        left, start = self.read(node.left), self.start
        operator = self.operator(node.operator)
        return self.place(ast.BinOp(left, operator, self.read(node.right)), start)

    def read_BooleanOperation(self, node: cst.BooleanOperation) -> ast.expr:
        left, start = self.read(node.left), self.start
        operator = self.operator(node.operator)
        right = self.read(node.right)
        if isinstance(left, ast.BoolOp) and left.op is operator and not node.left.lpar:
            left.values.append(right)
            return self.place(left, start)
        return self.place(ast.BoolOp(operator, [left, right]), start)

    def read_Comparison(self, node: cst.Comparison) -> ast.expr:
        compare, start = ast.Compare(self.read(node.left), [], []), self.start
        for comparison in node.comparisons:
            compare.ops.append(self.operator(comparison.operator))
            compare.comparators.append(self.read(comparison.comparator))
        return self.place(compare, start)

    def read_IfExp(self, node: cst.IfExp) -> ast.expr:
        body, start = self.read(node.body), self.start
        self.take("if")
        test = self.read(node.test)
        self.take("else")
        return self.place(ast.IfExp(test, body, self.read(node.orelse)), start)

    def read_NamedExpr(self, node: cst.NamedExpr) -> ast.expr:
        target, start = self.target(node.target), self.start
        return self.place(ast.NamedExpr(target, self.read(node.value)), start)

    def read_Await(self, node: cst.Await) -> ast.expr:
        start = self.take("await")
        return self.place(ast.Await(self.read(node.expression)), start)

    def read_Yield(self, node: cst.Yield) -> ast.expr:
        start = self.take("yield")
        if isinstance(node.value, cst.From):
            self.take("from")
            return self.place(ast.YieldFrom(self.read(node.value.item)), start)
        return self.place(ast.Yield(self.optional(node.value)), start)

    def read_Lambda(self, node: cst.Lambda) -> ast.expr:
        start = self.take("lambda")
        parameters = self.parameters(node.params)
        self.take(":")
        return self.place(ast.Lambda(parameters, self.read(node.body)), start)

    def parameters(self, node: cst.Parameters) -> ast.arguments:
        positional = [self._parameter(p) for p in (*node.posonly_params, *node.params)]
        star = self._parameter(node.star_arg)[0] if isinstance(node.star_arg, cst.Param) else None
        named = [self._parameter(parameter) for parameter in node.kwonly_params]
        return ast.arguments(
            posonlyargs=[name for name, _ in positional[: len(node.posonly_params)]],
            args=[name for name, _ in positional[len(node.posonly_params) :]],
            vararg=star,
            kwonlyargs=[name for name, _ in named],
            kw_defaults=[default for _, default in named],
            kwarg=self._parameter(node.star_kwarg)[0] if node.star_kwarg else None,
            defaults=[default for _, default in positional if default],
        )

    def _parameter(self, node: cst.Param) -> tuple[ast.arg, ast.expr | None]:
        name, start = self.identifier(node.name), self.start
        annotation = self.optional(node.annotation.annotation if node.annotation else None)
        return self.place(ast.arg(name, annotation, None), start), self.optional(node.default)

    def read_Call(self, node: cst.Call) -> ast.expr:
        function, start = self.read(node.func), self.start
        opening = self.take("(")
        arguments, keywords = self.arguments(node.args)
        self.take(")")
        for argument, written in zip(arguments, node.args, strict=False):
            if isinstance(written.value, cst.GeneratorExp) and not written.value.lpar:
                self.place(argument, opening)
        return self.place(ast.Call(function, arguments, keywords), start)

    def arguments(self, written: Sequence[cst.Arg]) -> tuple[list[ast.expr], list[ast.keyword]]:
        arguments, keywords = [], []
        for argument in written:
            if argument.keyword:
                name, start = self.identifier(argument.keyword), self.start
                keywords.append(self.place(ast.keyword(name, self.read(argument.value)), start))
            elif argument.star == "**":
                start = self.take("**")
                keywords.append(self.place(ast.keyword(None, self.read(argument.value)), start))
            elif argument.star:
                arguments.append(self.starred(argument.value))
            else:
                arguments.append(self.read(argument.value))
        return arguments, keywords

    def starred(self, value: cst.BaseExpression) -> ast.expr:
        start = self.take("*")
        return self.place(ast.Starred(self.read(value), LOAD), start)

    def read_StarredElement(self, node: cst.StarredElement) -> ast.expr:
        return self.starred(node.value)

    def read_Element(self, node: cst.Element) -> ast.expr:
        return self.expression(node.value)

    def read_Subscript(self, node: cst.Subscript) -> ast.expr:
        value, start = self.read(node.value), self.start
        self.take("[")
        items, first = self.items([element.slice for element in node.slice])
        index = items[0]
        if self.take_comma(node.slice[-1].comma) or items[1:] or isinstance(index, ast.Starred):
            index = self.place(ast.Tuple(items, LOAD), first)
        self.take("]")
        return self.place(ast.Subscript(value, index, LOAD), start)

    def read_Index(self, node: cst.Index) -> ast.expr:
        return self.starred(node.value) if node.star else self.expression(node.value)

    def read_Slice(self, node: cst.Slice) -> ast.expr:
        lower, start = self.optional(node.lower), self.start
        colon = self.take(":")
        upper = self.optional(node.upper)
        if isinstance(node.second_colon, cst.Colon):
            self.take(":")
        whole = ast.Slice(lower, upper, self.optional(node.step))
        return self.place(whole, start if lower else colon)

    def items(self, written: Sequence[cst.CSTNode]) -> tuple[list[Any], int]:
        """The converted nodes, and where the first one starts."""
        if not written:
            return [], self.end
        first, start = self.read(written[0]), self.start
        return [first] + [self.read(node) for node in written[1:]], start

    def read_Tuple(self, node: cst.Tuple) -> ast.expr:
        items, start = self.items(node.elements)
        if items:
            self.take_comma(node.elements[-1].comma)
        return self.place(ast.Tuple(items, LOAD), start)

    def enclosed(self, brackets: str, inside: Callable[[], Node]) -> Node:
        start = self.take(brackets[0])
        converted = inside()
        self.take(brackets[1])
        return self.place(converted, start)

    def read_List(self, node: cst.List) -> ast.expr:
        return self.enclosed("[]", lambda: ast.List(self.items(node.elements)[0], LOAD))

    def read_Set(self, node: cst.Set) -> ast.expr:
        return self.enclosed("{}", lambda: ast.Set(self.items(node.elements)[0]))

    def read_Dict(self, node: cst.Dict) -> ast.expr:
        start = self.take("{")
        converted = ast.Dict([], [])
        for element in node.elements:
            converted.keys.append(self.optional(getattr(element, "key", None)))
            converted.values.append(self.read(element.value))
        self.take("}")
        return self.place(converted, start)

    def read_GeneratorExp(self, node: cst.GeneratorExp) -> ast.expr:
        element, start = self.read(node.elt), self.start
        return self.place(ast.GeneratorExp(element, self._loops(node)), start)

    def read_ListComp(self, node: cst.ListComp) -> ast.expr:
        return self.enclosed("[]", lambda: ast.ListComp(self.read(node.elt), self._loops(node)))

    def read_SetComp(self, node: cst.SetComp) -> ast.expr:
        return self.enclosed("{}", lambda: ast.SetComp(self.read(node.elt), self._loops(node)))

    def read_DictComp(self, node: cst.DictComp) -> ast.expr:
        return self.enclosed(
            "{}",
            lambda: ast.DictComp(self.read(node.key), self.read(node.value), self._loops(node)),
        )

    def _loops(self, node: cst.BaseComp) -> list[ast.comprehension]:
        loops = []
        loop: cst.CompFor | None = node.for_in
        while loop:
            self.take("for")
            target = self.target(loop.target)
            self.take("in")
            loops.append(ast.comprehension(target, self.read(loop.iter), [], 0))
            loops[-1].is_async = int(loop.asynchronous is not None)
            for condition in loop.ifs:
                self.take("if")
                loops[-1].ifs.append(self.read(condition.test))
            loop = loop.inner_for_in
        return loops
