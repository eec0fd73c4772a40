"""What generated code may use at one place, so that it ends and raises nothing uncaught."""

from dataclasses import dataclass, field, replace
from enum import Enum, auto


class Kind(Enum):
    INT = auto()
    TEXT = auto()
    BOOL = auto()
    LIST = auto()  # of two or more ints
    DICT = auto()  # of ints, always with the keys "a" and "b"
    SET = auto()  # of ints
    PAIR = auto()  # of ints
    OBJECT = auto()  # with the fields x, y, text, items and peer
    FUNCTION = auto()  # from an int to an int
    ITERATOR = auto()  # over ints


@dataclass(eq=False)
class Frame:
    """The module or function whose body is being written."""

    is_module: bool = False
    returns: Kind | None = None
    declarations: dict = field(default_factory=dict)  # name -> "global" or "nonlocal"
    cost: int = 1  # about how many statements one call runs


@dataclass(frozen=True)
class Variable:
    name: str
    kind: Kind
    frame: Frame | None  # None if it must not be assigned


@dataclass(frozen=True)
class Function:
    name: str
    parameters: tuple  # of (name, kind); the last `optional` ones have defaults
    optional: int
    returns: Kind
    raises: frozenset
    cost: int
    is_method: bool = False


@dataclass(frozen=True)
class Scope:
    """Names are unique, and are used only in the block that binds them, so none is unbound."""

    frame: Frame
    variables: tuple = ()
    functions: tuple = ()  # only those defined earlier, so that calls form no cycle
    classes: tuple = ()
    properties: tuple = ()
    managers: tuple = ()
    caught: frozenset = frozenset()  # the exceptions that may be raised here
    rounds: int = 1  # how often the enclosing loops may repeat this place
    depth: int = 0
    in_loop: bool = False
    may_leave: bool = True  # by `return`, `break` or `continue`
    may_yield: bool = False
    may_walrus: bool = True

    def but(self, **changes):
        return replace(self, **changes)

    def binding(self, name, kind, *, fixed=False):
        variable = Variable(name, kind, None if fixed else self.frame)
        return self.but(variables=(*self.variables, variable))

    def defining(self, function):
        return self.but(functions=(*self.functions, function))

    def inside(self, frame, raises=frozenset()):
        """The scope of a function defined here.

        It cannot see variables that hold functions or iterators: one could come to hold itself.
        """
        hidden = (Kind.FUNCTION, Kind.ITERATOR)
        return self.but(
            frame=frame,
            variables=tuple(variable for variable in self.variables if variable.kind not in hidden),
            caught=raises,
            rounds=1,
            in_loop=False,
            may_leave=True,
            may_yield=False,
        )

    def names(self, kind):
        return [variable.name for variable in self.variables if variable.kind is kind]
