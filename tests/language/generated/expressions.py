"""Random expressions of a given kind."""

import random
import re

from tests.language.generated.forms import FORMS, LITERALS, RISKY
from tests.language.generated.scope import Frame, Kind

COST_LIMIT = 150
SECRET_SHARE = 0.07  # of the int leaves


class UnavailableError(Exception):
    """The chosen form needs something that is not in scope."""


class Expressions:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.count = 0

    def chance(self, share):
        return self.random.random() < share

    def pick(self, choices):
        if not choices:
            raise UnavailableError
        return self.random.choice(choices)

    def weighted(self, weights):
        return self.random.choices(list(weights), list(weights.values()))[0]

    def fresh(self, stem):
        self.count += 1
        return f"{stem}{self.count}"

    def fill(self, template, scope, size=1):
        def hole(match):
            name = match[1]
            if name.upper() not in Kind.__members__:
                return getattr(self, name)(scope)
            kind = Kind[name.upper()]
            return self.expression(kind, scope, size) if name.isupper() else self.leaf(kind, scope)

        return re.sub(r"\{([a-zA-Z_]+)\}", hole, template)

    def expression(self, kind, scope, size=2):
        if kind is Kind.OBJECT and not scope.classes:
            raise UnavailableError
        is_scalar = kind in (Kind.INT, Kind.TEXT)
        if size <= 0 or self.chance(0.45 if is_scalar else 0.15):
            return self.leaf(kind, scope)
        while True:
            try:
                return self._compound(kind, scope, size - 1)
            except UnavailableError:
                continue

    def _compound(self, kind, scope, size):
        if self.chance(0.5 if kind is Kind.ITERATOR else 0.15):
            fitting = [each for each in self.callable_from(scope) if each.returns is kind]
            return self.call(self.pick(fitting), scope)
        if kind is Kind.INT and self.chance(0.2):
            return self.risky(scope)
        return self.fill(self.weighted(FORMS[kind]), scope, size)

    def leaf(self, kind, scope):
        if kind is Kind.INT and self.chance(SECRET_SHARE):
            return "source()"
        if kind is Kind.LIST and scope.names(Kind.OBJECT) and self.chance(0.2):
            return f"{self.pick(scope.names(Kind.OBJECT))}.items"
        names = scope.names(kind)
        if names and self.chance(0.85 if kind is Kind.INT else 0.95):
            return self.pick(names)
        return self.fill(LITERALS[kind], scope)

    def risky(self, scope):
        return self.fill(self.pick(RISKY[self.pick(sorted(scope.caught & set(RISKY)))]), scope, 0)

    def callable_from(self, scope):
        return [
            function
            for function in scope.functions
            if function.raises <= scope.caught and function.cost * scope.rounds <= COST_LIMIT
        ]

    def call(self, function, scope, receiver=None):
        """Pass some arguments by position, and the rest by keyword in any order."""
        scope.frame.cost += function.cost * scope.rounds
        given = len(function.parameters) - self.random.randint(0, function.optional)
        positional = given if self.chance(0.7) else self.random.randint(0, given)
        keywords = list(function.parameters[positional:given])
        self.random.shuffle(keywords)
        size = int(self.chance(0.3))
        arguments = [
            self.expression(kind, scope, size) for _, kind in function.parameters[:positional]
        ]
        if arguments and self.chance(0.08):
            arguments = [f"*[{', '.join(arguments)}]"]
        arguments += [f"{name}={self.expression(kind, scope, size)}" for name, kind in keywords]
        prefix = f"{receiver or self.leaf(Kind.OBJECT, scope)}." if function.is_method else ""
        return f"{prefix}{function.name}({', '.join(arguments)})"

    def sequence(self, scope):
        """Something to iterate over that is short, and does not change meanwhile."""
        scope = scope.but(may_walrus=False)
        generators = [each for each in self.callable_from(scope) if each.returns is Kind.ITERATOR]
        if generators and self.chance(0.3):
            return self.call(self.pick(generators), scope)
        if self.chance(0.25):
            return self._comprehension(scope)
        forms = {
            "range({divisor})": 5,
            "range({operand} % 4)": 2,
            "{list}[:4]": 3,
            "{pair}": 1,
            "list({dict}.values())": 1,
            "sorted({set})[:4]": 1,
        }
        return self.fill(self.weighted(forms), scope, 0)

    def _comprehension(self, scope):
        name = self.fresh("each")
        inner = scope.binding(name, Kind.INT, fixed=True).but(rounds=scope.rounds * 3)
        element = f"{name} + {self.expression(Kind.INT, inner, 1)}"
        condition = f" if {self.expression(Kind.BOOL, inner, 1)}" if self.chance(0.4) else ""
        return f"[{element} for {name} in {self.sequence(scope)}{condition}]"

    def anonymous(self, scope):
        name = self.fresh("given")
        inner = scope.inside(Frame()).binding(name, Kind.INT, fixed=True)
        inner = inner.but(may_walrus=False, rounds=COST_LIMIT // 10)
        body = self.expression(Kind.INT, inner, 1)
        return (
            f"(lambda {name}: {name} + {body})" if self.chance(0.6) else f"(lambda {name}: {body})"
        )

    def walrus(self, scope):
        own = [each.name for each in scope.variables if each.frame is scope.frame]
        return self.pick(
            [name for name in scope.names(Kind.INT) if name in own and scope.may_walrus]
        )

    def operand(self, scope):
        """An int that is seldom a literal, which would leave a branch that never runs."""
        names = scope.names(Kind.INT)
        if not names:
            return self.number(scope)
        if self.chance(0.7):
            return self.pick(names)
        other = self.expression(Kind.INT, scope, 1)
        return f"({self.pick(names)} + {other})" if other.isdigit() else other

    def number(self, scope):
        return str(self.random.randint(0, 9))

    def divisor(self, scope):
        return str(self.random.randint(2, 4))

    def word(self, scope):
        return repr(self.pick(["a", "bc", "12", "7", "x1"]))

    def position(self, scope):
        return self.fill(self.weighted({"0": 4, "1": 4, "-1": 1, "{operand} % 2": 3}), scope)

    def key(self, scope):
        return self.fill(self.weighted({"'a'": 4, "'b'": 4, "'ab'[{operand} % 2]": 2}), scope)

    def optional_key(self, scope):
        return self.fill(self.weighted({"'c'": 3, "{operand} % 3": 2}), scope)

    def field(self, scope):
        return self.pick("xy")

    def property(self, scope):
        return self.pick(scope.properties)

    def constructor(self, scope):
        return self.pick(scope.classes)
