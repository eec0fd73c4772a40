"""Whole random programs: module variables, functions, classes and the code that uses them."""

from tests.language.generated.expressions import UnavailableError
from tests.language.generated.scope import Frame, Function, Kind, Scope
from tests.language.generated.statements import EXCEPTIONS, Statements, indented

PRELUDE = """\
from probe import sink, source
class Stop(Exception):
    def __init__(self, code):
        self.code = code"""

PARAMETERS = {Kind.INT: 10, Kind.TEXT: 1, Kind.BOOL: 1, Kind.LIST: 2, Kind.DICT: 2}
RESULTS = {Kind.INT: 10, Kind.TEXT: 1, Kind.BOOL: 1, Kind.LIST: 1, Kind.PAIR: 1, Kind.ITERATOR: 4}


def generate(seed):
    """The program for a seed. It ends, and raises nothing uncaught, whatever the secrets are."""
    return "\n".join(Programs(seed).module()) + "\n"


class Programs(Statements):
    def compound_writers(self):
        return super().compound_writers() | {self.closure: 2}

    def module(self):
        scope = Scope(Frame(is_module=True))
        writers = [self.module_variable] * self.random.randint(0, 3)
        optional = {
            self.function: 0.7,
            self.recursive_function: 0.25,
            self.closure_factory: 0.2,
            self.manager: 0.3,
            self.classes: 0.5,
        }
        writers += [writer for writer, share in optional.items() if self.chance(share)]
        writers += [self.function] * self.random.randint(0, 1)
        lines = PRELUDE.split("\n")
        for writer in writers:
            more, scope = writer(scope)
            lines += more
        # Several public inputs, so that most branches on public values are taken at some time.
        inputs = "for public in (0, 1, 2, 7, 10):"
        if self.chance(0.2):
            return lines + indented(inputs, self.main(scope.binding("public", Kind.INT)))
        inner = scope.inside(Frame()).binding("setting", Kind.INT)
        lines += self.definition("main(setting)", inner, self.main(inner))
        return lines + indented(inputs, ["main(public)"])

    def module_variable(self, scope):
        return self.declaration(scope, self.weighted(PARAMETERS))

    def main(self, scope):
        """Random statements among a use of each definition, so that few sinks never run."""
        secret, derived = self.fresh("secret"), self.fresh("int")
        public = scope.variables[-1].name
        lines = [f"{secret} = source()", self.fill(f"{derived} = {public} + {{number}}", scope)]
        scope = scope.binding(secret, Kind.INT).binding(derived, Kind.INT)
        for kind in (Kind.INT, self.weighted(PARAMETERS)):
            more, scope = self.declaration(scope, kind)
            lines += more
        uses = [(function, None) for function in scope.functions if not function.is_method]
        for class_name in scope.classes:
            name = self.fresh("object")
            lines.append(self.fill(f"{name} = {class_name}({{INT}}, {{INT}})", scope))
            scope = scope.binding(name, Kind.OBJECT)
            uses += [(function, name) for function in scope.functions if function.is_method]
        self.random.shuffle(uses)
        for function, receiver in uses:
            more, scope = self.use(function, scope, receiver)
            between, scope = self.statements(scope, self.random.randint(0, 1))
            lines += more + between
        more, scope = self.statements(scope, self.random.randint(3, 7))
        return lines + more + [self.sink(scope)[0][0] for _ in range(3)]

    def use(self, function, scope, receiver=None):
        if function.returns is Kind.ITERATOR:
            name = self.fresh("item")
            header = f"for {name} in {self.call(function, scope)}:"
            return self.block(header, scope.binding(name, Kind.INT).but(rounds=6)), scope
        if function.raises <= scope.caught:
            return self.keep_result(function, scope, receiver)
        call, inner = self.keep_result(function, scope, receiver)
        handler = self.block(f"except {' '.join(function.raises)}:", scope)
        return self.block("try:", inner, call) + handler, scope

    def definition(self, signature, scope, body):
        declarations = [f"{word} {name}" for name, word in scope.frame.declarations.items()]
        return indented(f"def {signature}:", declarations + body)

    def function(self, scope):
        returns = self.weighted(RESULTS)
        kinds = dict(PARAMETERS)
        if scope.classes:
            kinds[Kind.OBJECT] = 4
        if returns is not Kind.ITERATOR:  # a callback could resume the generator that calls it
            kinds[Kind.FUNCTION] = 2
        chosen = [Kind.INT, *(self.weighted(kinds) for _ in range(self.random.randint(0, 2)))]
        optional = self.pick([0, 0, 1])
        parameters = [(self.fresh("param"), kind) for kind in chosen + [Kind.INT] * optional]
        may_raise = returns is not Kind.ITERATOR and self.chance(0.25)
        raises = frozenset([self.pick(EXCEPTIONS)] if may_raise else [])
        frame = Frame(returns=returns)
        inner = scope.inside(frame, raises).but(depth=scope.depth + 1)
        for name, kind in parameters:
            inner = inner.binding(name, kind)
        names = [name for name, _ in parameters]
        if optional:
            names[-1] += f"={self.leaf(Kind.INT, scope)}"
        name = self.fresh("generate" if returns is Kind.ITERATOR else "compute")
        lines = self.definition(f"{name}({', '.join(names)})", inner, self.body(inner))
        function = Function(name, tuple(parameters), optional, returns, raises, frame.cost)
        return lines, scope.defining(function)

    def body(self, scope, most=4):
        kind = scope.frame.returns
        scope = scope.but(may_yield=kind is Kind.ITERATOR)
        lines, scope = self.statements(scope, self.random.randint(1, most))
        for exception in scope.caught:
            lines += self.failing(exception, scope)
        last = "yield {INT}" if kind is Kind.ITERATOR else f"return {{{kind.name}}}"
        return [*lines, self.fill(last, scope, 2)]

    def closure(self, scope):
        if scope.depth > 1:
            raise UnavailableError
        lines, scope = self.function(scope)
        function = scope.functions[-1]
        between, scope = self.statements(
            scope.but(depth=scope.depth + 1), self.random.randint(0, 2)
        )
        use, scope = self.use(function, scope)
        return lines + between + use, scope.but(depth=scope.depth - 1)

    def recursive_function(self, scope):
        name, left, total = self.fresh("recurse"), self.fresh("left"), self.fresh("total")
        inner = scope.inside(Frame(returns=Kind.INT)).but(depth=2, rounds=3)
        inner = inner.binding(left, Kind.INT, fixed=True).binding(total, Kind.INT)
        body = indented(f"if {left} % 4 == 0:", [self.fill("return {INT}", inner)])
        more, inner = self.statements(inner, self.random.randint(0, 2))
        again = f"return {name}({left} - 1, {total} + {{INT}})" + self.pick(["", " + {INT}"])
        body += [*more, self.fill(again, inner)]
        parameters = ((left, Kind.INT), (total, Kind.INT))
        function = Function(name, parameters, 0, Kind.INT, frozenset(), inner.frame.cost)
        return self.definition(f"{name}({left}, {total})", inner, body), scope.defining(function)

    def closure_factory(self, scope):
        name, state, given = self.fresh("make"), self.fresh("state"), self.fresh("given")
        outer = scope.inside(Frame()).binding(state, Kind.INT)
        inner = (
            outer.inside(Frame(returns=Kind.INT)).binding(given, Kind.INT).but(depth=3, rounds=9)
        )
        inner.frame.declarations[state] = "nonlocal"
        body = [self.fill(f"{state} += {{INT}}", inner), self.fill("return {INT}", inner, 2)]
        step = self.definition(f"step({given})", inner, body)
        function = Function(name, ((state, Kind.INT),), 0, Kind.FUNCTION, frozenset(), 1)
        lines = self.definition(f"{name}({state})", outer, [*step, "return step"])
        return lines, scope.defining(function)

    def manager(self, scope):
        name = self.fresh("Manager")
        swallowed = self.pick([(), ("Stop",)])
        leaving = scope.inside(Frame()).binding("self.value", Kind.INT, fixed=True)
        leaving = leaving.but(rounds=27)
        effect = self.quiet_effect(leaving)
        result = "return kind is Stop" if swallowed else "return False"
        members = [
            *indented("def __init__(self, value):", ["self.value = value"]),
            *indented("def __enter__(self):", [self.fill("return self.value + {int}", leaving)]),
            *self.definition("__exit__(self, kind, error, traceback)", leaving, [*effect, result]),
        ]
        managers = (*scope.managers, (name, swallowed))
        return indented(f"class {name}:", members), scope.but(managers=managers)

    def quiet_effect(self, scope):
        """A write with no sink, for code that a program may never call."""
        try:
            return self.pick([self.assignment, self.mutation])(scope)[0]
        except UnavailableError:
            return []

    def classes(self, scope):
        """A class and perhaps a subclass. A method calls only the methods defined before it."""
        base, derived = self.fresh("Base"), self.fresh("Derived")
        has_subclass = self.chance(0.6)
        scope = scope.but(classes=(base, derived) if has_subclass else (base,))
        fields = ["self.x = x", "self.y = y", self.fill("self.text = {word}", scope)]
        fields += [self.fill("self.items = [{number}, {number}]", scope), "self.peer = self"]
        members = indented("def __init__(self, x, y):", fields)
        overrides = []
        if self.chance(0.5):
            constructor = ["super().__init__(y, x)", self.fill("self.y += {number}", scope)]
            overrides += indented("def __init__(self, x, y):", constructor)
        if self.chance(0.6):
            members += self.property_members(scope)
            scope = scope.but(properties=("level",))
        for _ in range(self.random.randint(1, 2)):
            name, parameter = self.fresh("method"), self.fresh("param")
            lines, cost = self.method(name, parameter, scope)
            members += lines
            if has_subclass and self.chance(0.6):
                inherited = [f"{parameter} = super().{name}({parameter})"] * self.chance(0.5)
                lines, more = self.method(name, parameter, scope, inherited)
                overrides, cost = overrides + lines, cost + more
            parameters = ((parameter, Kind.INT),)
            method = Function(name, parameters, 0, Kind.INT, frozenset(), cost, is_method=True)
            scope = scope.defining(method)
        lines = indented(f"class {base}:", members)
        if has_subclass:
            lines += indented(f"class {derived}({base}):", overrides or ["pass"])
        return lines, scope

    def property_members(self, scope):
        getter = self.pick(["self.x + {number}", "self.x - self.y", "self.peer.y", "self.items[0]"])
        setter = self.pick(["self.x = value", "self.y += value", "self.items.append(value)"])
        return [
            "@property",
            *indented("def level(self):", [self.fill(f"return {getter}", scope)]),
            "@level.setter",
            *indented("def level(self, value):", [setter]),
        ]

    def method(self, name, parameter, scope, first=()):
        inner = scope.inside(Frame(returns=Kind.INT)).but(depth=2)
        inner = inner.binding("self", Kind.OBJECT, fixed=True).binding(parameter, Kind.INT)
        lines = self.definition(f"{name}(self, {parameter})", inner, [*first, *self.body(inner, 3)])
        return lines, inner.frame.cost
