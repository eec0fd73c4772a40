"""Random statements. Each writer returns its lines and the scope that follows them."""

from tests.language.generated.expressions import Expressions, UnavailableError
from tests.language.generated.forms import RISKY
from tests.language.generated.scope import Kind

MAX_DEPTH = 3
EXCEPTIONS = (*RISKY, "AssertionError", "Stop", "Stop")

SHOWN = {Kind.INT: 12, Kind.TEXT: 2, Kind.BOOL: 1, Kind.LIST: 1, Kind.DICT: 1, Kind.SET: 0.3}
STORED = {**SHOWN, Kind.LIST: 4, Kind.DICT: 3, Kind.SET: 1, Kind.PAIR: 1, Kind.OBJECT: 4}
STORED |= {Kind.FUNCTION: 1.5, Kind.ITERATOR: 1}

# `@` is the variable or field that is changed.
MUTATIONS = {
    Kind.LIST: [
        "@[{position}] = {INT}",
        "@[{position}] += {INT}",
        "@.append({INT})",
        "@.append({INT})",
        "@.insert({position}, {INT})",
        "@.extend([{INT}, {INT}])",
        "@.reverse()",
        "@.sort()",
        "@[:] = [{INT}, {INT}]",
        "@[0], @[1] = @[1], @[0]",
        "if len(@) > 2:\n    @.pop()",
        "if len(@) > 2:\n    del @[{position}]",
        "if len(@) > 2 and 3 in @:\n    @.remove(3)",
    ],
    Kind.DICT: [
        "@[{key}] = {INT}",
        "@[{key}] = {INT}",
        "@[{key}] += {INT}",
        "@[{optional_key}] = {INT}",
        "@.update(b={INT})",
        "@.update({dict})",
        "@.setdefault({optional_key}, {INT})",
        "@.pop({optional_key}, None)",
    ],
    Kind.SET: ["@.add({INT} % 4)", "@.discard({INT} % 4)", "@.update({pair})", "@.clear()"],
    Kind.OBJECT: [
        "@.{field} = {INT}",
        "@.{field} = {INT}",
        "@.{field} += {INT}",
        "@.{property} = {INT}",
        "@.text = {TEXT}",
        "@.items = {LIST}",
        "@.items.append({INT})",
        "@.peer = {object}",
        "@.peer.{field} = {INT}",
    ],
}


def indented(header, lines):
    return [header, *(f"    {line}" for line in lines)]


class Statements(Expressions):
    def simple_writers(self):
        return {
            self.sink: 22,
            self.declaration: 12,
            self.assignment: 12,
            self.mutation: 14,
            self.unpacking: 2,
            self.call_statement: 6,
            self.yielding: 15,
        }

    def compound_writers(self):
        return {
            self.branch: 8,
            self.early_exit: 4,
            self.for_loop: 4,
            self.while_loop: 2,
            self.try_statement: 4,
            self.match_statement: 2,
            self.with_statement: 2,
        }

    def statement(self, scope):
        writers = self.simple_writers()
        if scope.depth < MAX_DEPTH:
            compound = self.compound_writers()
            writers |= {each: weight / (1 + scope.depth) for each, weight in compound.items()}
        scope.frame.cost += scope.rounds
        while True:
            try:
                return self.weighted(writers)(scope)
            except UnavailableError:
                continue

    def statements(self, scope, count):
        lines = []
        for _ in range(count):
            more, scope = self.statement(scope)
            lines += more
        return lines, scope

    def block(self, header, scope, first=(), last=()):
        body, _ = self.statements(scope.but(depth=scope.depth + 1), self.random.randint(1, 3))
        return indented(header, [*first, *body, *last])

    def target(self, kind, scope):
        """A variable to assign, declared `global` or `nonlocal` where it belongs elsewhere."""
        variable = self.pick([each for each in scope.variables if each.kind is kind and each.frame])
        if variable.frame is not scope.frame:
            keyword = "global" if variable.frame.is_module else "nonlocal"
            scope.frame.declarations[variable.name] = keyword
        return variable.name

    def sink(self, scope):
        return [f"sink({self.expression(self.weighted(SHOWN), scope, 1)})"], scope

    def declaration(self, scope, kind=None):
        kind = kind or self.weighted(STORED)
        name = self.fresh(kind.name.lower())
        return [f"{name} = {self.expression(kind, scope)}"], scope.binding(name, kind)

    def assignment(self, scope):
        kind = self.weighted(STORED)
        operator = self.pick(["=", "=", "+=", "-="]) if kind is Kind.INT else "="
        return [f"{self.target(kind, scope)} {operator} {self.expression(kind, scope)}"], scope

    def mutation(self, scope):
        variable = self.pick([each for each in scope.variables if each.kind in MUTATIONS])
        form = self.pick(MUTATIONS[variable.kind]).replace("@", variable.name)
        return self.fill(form, scope).split("\n"), scope

    def unpacking(self, scope):
        first, second = self.target(Kind.INT, scope), self.fresh("int")
        forms = [
            f"{first}, {second} = {{PAIR}}",
            f"{first}, *_, {second} = {{LIST}}",
            f"({first}, _), {second} = {{PAIR}}, {{INT}}",
        ]
        return [self.fill(self.pick(forms), scope)], scope.binding(second, Kind.INT)

    def call_statement(self, scope):
        return self.keep_result(self.pick(self.callable_from(scope)), scope)

    def keep_result(self, function, scope, receiver=None):
        name = self.fresh(function.returns.name.lower())
        line = f"{name} = {self.call(function, scope, receiver)}"
        return [line], scope.binding(name, function.returns)

    def yielding(self, scope):
        if not scope.may_yield or scope.rounds > 4:
            raise UnavailableError
        return [self.fill(self.weighted({"yield {INT}": 4, "yield from {pair}": 1}), scope)], scope

    def condition(self, scope):
        return self.expression(Kind.BOOL, scope)

    def branch(self, scope):
        lines = self.block(f"if {self.condition(scope)}:", scope)
        if self.chance(0.25):
            lines += self.block(f"elif {self.condition(scope)}:", scope)
        if self.chance(0.4):
            lines += self.block("else:", scope)
        return lines, scope

    def early_exit(self, scope):
        exits = [f"raise {name}({{int}})" for name in sorted(scope.caught)]
        if scope.may_leave and scope.in_loop:
            exits += ["break", "continue"] * 2
        if scope.may_leave and (kind := scope.frame.returns):
            exits.append("return" if kind is Kind.ITERATOR else f"return {{{kind.name}}}")
        leave = self.fill(self.pick(exits), scope)
        header = f"if {self.condition(scope)}:"
        if self.chance(0.3):
            return self.block(header, scope, last=[leave]), scope
        return indented(header, [leave]), scope

    def _loop(self, header, scope, inner, first=()):
        inner = inner.but(in_loop=True, rounds=scope.rounds * 3)
        if inner.may_leave and self.chance(0.35):
            leave = self.pick(["break", "continue"])
            first = [*first, *indented(f"if {self.condition(inner)}:", [leave])]
        lines = self.block(header, inner, first)
        return lines + (self.block("else:", scope) if self.chance(0.2) else [])

    def for_loop(self, scope):
        name, sequence = self.fresh("item"), self.sequence(scope)
        inner = scope.binding(name, Kind.INT)
        if self.chance(0.2):
            index = self.fresh("index")
            name, sequence = f"{index}, {name}", f"enumerate({sequence})"
            inner = inner.binding(index, Kind.INT)
        return self._loop(f"for {name} in {sequence}:", scope, inner), scope

    def while_loop(self, scope):
        counter = self.fresh("round")
        scope = scope.binding(counter, Kind.INT, fixed=True)
        bound = self.fill(self.pick(["{divisor}", "{operand} % 4", "3 and {BOOL}"]), scope)
        loop = self._loop(f"while {counter} < {bound}:", scope, scope, [f"{counter} += 1"])
        return [f"{counter} = 0", *loop], scope

    def failing(self, exception, scope):
        """A statement that raises the exception for some values."""
        if exception in RISKY:
            return [self.risky(scope.but(caught=frozenset([exception])))]
        if exception == "AssertionError":
            return [f"assert {self.condition(scope)}"]
        return indented(f"if {self.condition(scope)}:", [self.fill("raise Stop({int})", scope)])

    def _guarded(self, header, scope, exceptions):
        """A block that may raise the exceptions at some place in its middle."""
        inner = scope.but(caught=scope.caught | set(exceptions))
        before, inner = self.statements(inner.but(depth=MAX_DEPTH), self.random.randint(0, 2))
        failing = [line for exception in exceptions for line in self.failing(exception, inner)]
        return self.block(header, inner.but(depth=scope.depth), [*before, *failing])

    def _handler(self, exception, scope):
        if exception != "Stop":
            return self.block(f"except {exception}:", scope)
        code = self.fresh("code")
        inner = scope.binding(code, Kind.INT)
        return self.block("except Stop as error:", inner, [f"{code} = error.code"])

    def try_statement(self, scope):
        exceptions = sorted({self.pick(EXCEPTIONS) for _ in range(self.pick([1, 1, 1, 2]))})
        has_finally = self.chance(0.3)
        # A generator dropped inside `try` would clean up whenever it is collected.
        inner = scope.but(may_yield=scope.may_yield and not has_finally)
        lines = self._guarded("try:", inner, exceptions)
        if self.chance(0.1):
            lines += self.block("except Exception:", inner)
        else:
            lines += [line for name in exceptions for line in self._handler(name, inner)]
        if self.chance(0.2):
            lines += self.block("else:", inner)
        if has_finally:
            lines += self.block("finally:", inner.but(may_leave=False))
        return lines, scope

    def with_statement(self, scope):
        manager, swallowed = self.pick(scope.managers)
        name = self.fresh("held")
        header = f"with {manager}({self.expression(Kind.INT, scope, 1)}) as {name}:"
        inner = scope.binding(name, Kind.INT).but(may_yield=False)
        return self._guarded(header, inner, swallowed), scope

    def match_statement(self, scope):
        forms = [
            ("{operand} % 3", "0", "{} if {BOOL}"),
            ("{operand} % 4", "1 | 2", "(0 | 3) as {}"),
            ("({operand} % 2, {INT})", "(0, {})", "(_, {}) if {BOOL}"),
            ("{list}", "[{}, _] if {BOOL}", "[_, {}, *_]"),
            ("{dict}", "{'b': {}} if {BOOL}", "{'a': {}}"),
            ("{object}", "{constructor}(x={}) if {BOOL}", "{constructor}(y={})"),
        ]
        subject, *patterns = self.pick(forms)
        cases = []
        may_fall_through = subject.startswith(("{operand} % 3", "("))
        for pattern in patterns + (["_"] if may_fall_through and self.chance(0.5) else []):
            name = self.fresh("bound")
            inner = scope.binding(name, Kind.INT) if "{}" in pattern else scope
            cases += self.block(f"case {self.fill(pattern.replace('{}', name), inner)}:", inner)
        return indented(f"match {self.fill(subject, scope)}:", cases), scope
