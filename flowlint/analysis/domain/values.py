"""Abstract values: the labels that something carries, and the objects that it may be."""

from __future__ import annotations

from typing import Any, NamedTuple

from flowlint.analysis import bounds

# Kinds of object, with what `Obj.what` holds for each. Those up to PLACE have no fields.
CONSTANT = 0  # the constant
TEXT = 1  # a string: its text, with a GAP for each part that is not known
SCALAR = 2  # some immutable value
ABSENT = 3  # stands for a field that may not be there
PLACE = (
    4  # tags a value: ("port", port, pool, *keys left out), ("name", name) or ("class", a guess)
)
OPAQUE = 5  # an object of unknown class: None, or the skipped function that it came from
OUTSIDE = 6  # something from a library: its dotted name, with `()` for each call on the way
INSTANCE = 7  # the class
LIST = 8  # this and the next four: the name of the type
TUPLE = 9
SET = 10
DICT = 11
ITERATOR = 12
MODULE = 13  # the module
CLASS = 14  # the class
FUNCTION = 15  # the unit
BOUND = 16  # a method and its receiver: the method's name, or None for the field CALLEE
SPECIAL = 17  # a helper object such as a partial or a property: its role
CELL = 18  # a variable, in the field VALUE

GAP = "\0"
CONTAINERS = frozenset({LIST, TUPLE, SET, DICT, ITERATOR})
SEQUENCES = frozenset({LIST, TUPLE, ITERATOR})

# Where an object lives.
NOWHERE = 0
FRESH = 1  # made during this run; `key` is where
INPUT = 2  # given to this run; `key` is its path from a parameter
SHARED = 3  # reachable from module level; `key` identifies it across runs

# A field is an attribute's name, `(key,)` for an item, or one of these.
Field = Any
ANY = "[any]"  # items whose key or position is not known
OVERWRITTEN = "[overwritten]"  # like ANY, but they may have replaced items with known keys
KEYS = "[keys]"
EXTENDED = "[extended]"  # of an input: what was added to it with `+=`
LENGTH = "[length]"  # while this is a constant, the item fields are all the items there are
CONTENT = "[content]"  # labels that anything read from the object carries
ANY_ATTRIBUTE = "[attribute]"
VALUE = "[value]"
CAPTURED = "[captured "  # the start of the fields in which a function keeps its cells
RECEIVER = "[receiver]"
CALLEE = "[callee]"
OWN_CLASS = "[class]"
BASES = "[bases]"
CURSOR = "[cursor]"  # how many items an iterator has given
SENT = "[sent]"  # this and the next two belong to a generator
THROWN = "[thrown]"
RETURNED = "[returned]"
GIVEN_TO_BASE = "[given to base]"  # labels of the attributes that an outside base class provides
SUPPRESSED = "[suppressed]"  # the classes of exception that a manager swallows
CAUSE = "__cause__"
CONTEXT = "__context__"
FACTORY = "[factory]"  # makes the value of a missing key
WRAPS = "[wraps]"  # the project's function or class that a library has wrapped
# These only ever gain values.
ADDITIVE = frozenset({ANY, OVERWRITTEN, KEYS, EXTENDED, CONTENT, ANY_ATTRIBUTE})

# Steps that only occur in the paths of inputs.
EACH = "[each]"  # what iterating gives
SOME_ITEM = "[item]"  # what any key or index gives
SOME_KEY = "[key]"
SOME_ATTRIBUTE = "[some attribute]"
DEEP = "[deep]"  # everything from here down
CLOSURE = "[closure]"  # a root: the function that is running
CONDITION = "[condition]"  # a root: what decided that the caller made this call

Path = tuple[Any, ...]
Step = tuple[Any, ...]  # (kind, unit, site, text); see `traces`


class View(NamedTuple):
    """One thing that an object may be."""

    kind: int
    what: Any
    exact: bool = True  # false where it may be of a subclass
    like: Any = None  # the key of a shared object whose fields show what its own hold
    guessed: bool = False  # from a hint or from other methods, so a caller may know better


class Obj:
    """An abstract object. Identity is what matters; its fields are in the state."""

    __slots__ = ("bit", "children", "home", "key", "kind", "many", "parent", "views", "what")

    def __init__(self, kind: int, what: Any, home: int, key: Any, many: bool = False) -> None:
        self.kind = kind
        self.what = what
        self.home = home
        self.key = key
        self.many = many  # stands for several real objects, so a write cannot replace a field
        self.bit = 0  # for an input: its own label
        self.views: tuple[View, ...] | None = None  # for an input: what it is thought to be
        self.parent: tuple[Obj, Field] | None = None
        self.children: dict[Field, Value] | None = None  # what fields hold before any write


class Checks(NamedTuple):
    """What testing a value would show about others. Each maps a value's token to marks."""

    if_true: dict[Any, int]
    if_false: dict[Any, int]
    if_known: dict[Any, int]  # once this value is shown to be an unlabelled one
    stands_for: dict[Any, int]  # these of the marks that this value earns go to that one too
    of_items: tuple[Checks | None, ...] = ()  # what testing each of a tuple's first items shows
    # Its labels when it was made, and the values that they all came from. What all of those earn
    # later, it has earned too.
    made_from: tuple[int, tuple[Value, ...]] | None = None


class Value:
    """Immutable. `bits` are its labels (see `labels`); `step`, `left` and `right` say how they
    got here. Values that are certainly the same at run time have the same `token or self`.
    """

    __slots__ = ("bits", "checks", "left", "refs", "right", "step", "token")

    def __init__(
        self,
        bits: int,
        refs: tuple[Obj, ...],
        step: Step | None = None,
        left: Value | None = None,
        right: Value | None = None,
        token: Any = None,
        checks: Checks | None = None,
    ) -> None:
        self.bits = bits
        self.refs = refs
        self.step = step
        self.left = left
        self.right = right
        self.token = token
        self.checks = checks


SOME_SCALAR = Obj(SCALAR, None, NOWHERE, None)
SOME_CONSTANT = Obj(SCALAR, "constant", NOWHERE, None)
SOME_POSITION = Obj(SCALAR, "position", NOWHERE, None)  # from `str.find`
OUTSIDE_CLASS = Obj(SCALAR, "class", NOWHERE, None)  # of an exception that is not the project's
SOME_TEXT = Obj(TEXT, GAP, NOWHERE, None)
NOT_THERE = Obj(ABSENT, None, NOWHERE, None)
SCALARS = (SOME_SCALAR,)
TEXTS = (SOME_TEXT,)

NOTHING = Value(0, ())
MISSING = Value(0, (NOT_THERE,))


class Elements(NamedTuple):
    each: Value  # any one of them
    extent: Value  # the labels that decide how many there are
    listed: list[Value] | None = None  # all of them in order, where that is known
    source: Value = NOTHING  # what gives them, where that may be code that can be left early


_constants: dict[tuple[type, Any], Value] = {}
_stateless: dict[tuple[int, Any], Obj] = {
    (SCALAR, None): SOME_SCALAR,
    (SCALAR, "constant"): SOME_CONSTANT,
    (SCALAR, "position"): SOME_POSITION,
    (SCALAR, "class"): OUTSIDE_CLASS,
    (TEXT, GAP): SOME_TEXT,
    (ABSENT, None): NOT_THERE,
}


def unknown() -> Value:
    """Always a new one, since one `Value` must never stand for two different values."""
    return Value(0, SCALARS)


def constant(value: Any) -> Value:
    key = (type(value), value)
    found = _constants.get(key)
    if found is None:
        if value != value:
            return unknown()
        found = _constants[key] = Value(0, (Obj(CONSTANT, value, NOWHERE, key[0].__name__),))
    return found


def stateless(kind: int, what: Any) -> Obj:
    found = _stateless.get((kind, what))
    if found is None:
        found = _stateless[kind, what] = Obj(kind, what, NOWHERE, None)
    return found


NONE = constant(None)
TRUE = constant(True)
FALSE = constant(False)
NOT_CONSTANT: Any = object()


def constant_of(value: Value) -> Any:
    """The one constant that the value certainly is, or NOT_CONSTANT."""
    refs = value.refs
    return refs[0].what if len(refs) == 1 and refs[0].kind == CONSTANT else NOT_CONSTANT


def remainder(limit: int) -> Obj:
    """What `x % limit` gives: if it is a number, then at least 0 and below the limit."""
    return stateless(SCALAR, limit)


def limit_of(ref: Obj) -> int:
    return ref.what if ref.kind == SCALAR and type(ref.what) is int else 0


def union(first: tuple[Obj, ...], second: tuple[Obj, ...]) -> tuple[Obj, ...]:
    if not first:
        return second
    refs = first
    for ref in second:
        if ref not in first:
            refs += (ref,)
    if len(refs) > bounds.CONSTANTS and refs is not first:
        others = [ref for ref in refs if ref.kind > SCALAR]
        if len(refs) - len(others) > bounds.CONSTANTS:
            vague = any(ref is SOME_SCALAR or ref.kind == TEXT for ref in refs)
            return (SOME_SCALAR if vague else SOME_CONSTANT, *others)
    return refs


def join(first: Value, second: Value) -> Value:
    """A value that may be either."""
    if first is second or second is NOTHING:
        return first
    if first is NOTHING:
        return second
    refs = first.refs if first.refs == second.refs else union(first.refs, second.refs)
    bits = first.bits | second.bits
    return Value(bits, refs, None, first, second) if bits else Value(0, refs)


def mix(value: Value, other: Value) -> Value:
    """The same value, with the other one's labels too."""
    bits = value.bits | other.bits
    if bits == value.bits:
        return value
    token = value.token or (value if value.bits else None)
    return Value(bits, value.refs, None, value, other, token, value.checks)


def derived(source: Value, refs: tuple[Obj, ...] = SCALARS, step: Step | None = None) -> Value:
    """Another value, with the source's labels."""
    return Value(source.bits, refs, step, source) if source.bits else Value(0, refs)


def noted(value: Value, step: Step) -> Value:
    """The same value, one step further along its trace."""
    if not value.bits:
        return value
    return Value(value.bits, value.refs, step, value, None, value.token or value, value.checks)


def with_refs(value: Value, refs: tuple[Obj, ...]) -> Value:
    """The same value, seen as these objects."""
    if refs == value.refs:
        return value
    token = value.token or (value if value.bits else None)
    return Value(value.bits, refs, None, value, None, token, value.checks)


def present(value: Value) -> Value:
    if NOT_THERE not in value.refs:
        return value
    if value is MISSING:
        return NOTHING
    return with_refs(value, tuple([ref for ref in value.refs if ref is not NOT_THERE]))


def uncertain(value: Value) -> Value:
    """The value without the certainty of being one of its constants."""
    for ref in value.refs:
        if ref.kind == CONSTANT:
            return Value(value.bits, union(value.refs, (SOME_CONSTANT,)), None, value)
    return value
