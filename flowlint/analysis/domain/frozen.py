"""The results of a run as plain tuples, which outlive it and can be stored.

- A *reference* is `(kind, what, home, key, many)`, as on `Obj`.
- A *label* is `(origin, marks, implicit, trace)`.
- A *frozen value* is `(labels, references)`, and a *record* is `((field, frozen value), ...)`.
- A *context* is `(unit, bindings, purpose)`. Each binding, `(path, shapes)`, says what a caller
  supplies at that path. A *shape* is a reference to a constant, module, class, function or
  outside name, or else `(kind, what, INPUT, None, exact)`.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from flowlint.analysis import bounds
from flowlint.analysis.domain.values import (
    CELL,
    CLASS,
    FRESH,
    FUNCTION,
    INPUT,
    MODULE,
    OPAQUE,
    OUTSIDE,
    SHARED,
)
from flowlint.analysis.rules.clearing import OWN_MARKS, SMEARED

Reference = tuple[Any, ...]
Label = tuple[Any, ...]
Frozen = tuple[tuple[Label, ...], tuple[Reference, ...]]
Record = tuple[tuple[Any, Frozen], ...]
Context = tuple[str, tuple[Any, ...], int]
Key = tuple[Any, ...]

EMPTY: Frozen = ((), ())
ANY_SHAPE: Reference = (OPAQUE, None, INPUT, None, True)

# The purposes of a run.
SUMMARY = 0
ENTRY = 1  # nothing calls the function, so it may find its object in any state
CONFIRMATION = 2  # a precise run, at the end, of a costly function that has findings
WHOLE_SCRIPT = 3  # a precise run, at the end, of a module that nothing imports
GLANCE = 4  # no run: whether a word can be a source there. The word takes the place of bindings

# How an open path is used, besides the name of an attribute.
CALLED = "()"
AS_NAME = "[name]"
AS_KEY = "[as key]"
AS_SLOT = "[as slot]"  # the key of an item, where some item has a label
SUBSCRIPTED = "[]"
REFLECTED = "[reflected]"


def module_reference(module: str) -> Reference:
    return (MODULE, module, SHARED, ("module", module), False)


def class_reference(cls: str) -> Reference:
    return (CLASS, cls, SHARED, ("class", cls), False)


def function_reference(unit: str) -> Reference:
    return (FUNCTION, unit, SHARED, ("function", unit), False)


def outside_reference(name: str) -> Reference:
    return (OUTSIDE, name, SHARED, ("outside", name), False)


def cell_reference(key: Key) -> Reference:
    """A shared variable. The keys in use are:

    - `("variable", module, name)`
    - `("pool", name)`: all that is ever written to a variable that is a port
    - `("field", class, name)`: what methods store in that attribute of `self`
    - `("local", unit, name)`: what that function leaves in a variable that inner ones capture
    - `("decorated", unit)`: the places that decorators make of its parameters and result
    """
    return (CELL, None, SHARED, key, key[0] != "variable")


class Summary(NamedTuple):
    """What a call does, in terms of its inputs. The default is a call that does nothing."""

    result: Frozen = EMPTY
    returns: bool = True
    raised: Frozen = EMPTY
    raise_condition: tuple[Label, ...] = ()  # decides whether a `raise` is reached
    fail_condition: tuple[Label, ...] = ()  # decides whether an operation fails
    objects: tuple[tuple[Reference, Record], ...] = ()  # the new objects mentioned here
    effects: tuple[tuple[Reference, Any, Frozen], ...] = ()  # (object, field, value)
    hits: tuple[tuple[Label, str, Any], ...] = ()  # (input, port, the site to report or None)
    # (path, use, what it was taken to be): more could be said if the caller supplied it
    open: tuple[tuple[Any, str, Any], ...] = ()
    findings: tuple[tuple[Any, ...], ...] = ()  # those that depend on the bindings
    # (parameter, marks) that its tests earn: once it has returned, if that is true, and if false;
    # then the last two for each of the first items of a tuple
    shown: tuple[tuple[tuple[str, int], ...], ...] = ()
    shared_writes: tuple[Key, ...] | None = ()  # None: too many to list
    cost: int = 0  # in operations, callees included
    foreign_cost: int = 0  # the part of that which is spent in other modules
    touches_ports: bool = False
    offers_labels: bool = False  # passes a port's label to one of its open paths
    is_rough: bool = False  # it depends on an order of events that a summary cannot hold

    @property
    def is_costly(self) -> bool:
        return is_costly(self.cost, self.foreign_cost)


def is_costly(cost: int, foreign_cost: int) -> bool:
    return foreign_cost > bounds.COSTLY or cost > bounds.COSTLY_WITHIN_A_MODULE


class Outcome(NamedTuple):
    """All that one run of a context adds to the analysis."""

    summary: tuple[Any, ...]
    findings: tuple[tuple[Any, ...], ...] = ()  # (source, target, implicit, (unit, site), trace)
    published: tuple[tuple[Key, Record], ...] = ()
    wanted: tuple[Any, ...] = ()  # words whose users may add to shared objects; dispatchers
    callees: tuple[str, ...] = ()
    required: tuple[str, ...] = ()  # skipped functions that have turned out to matter
    skipped: tuple[str, ...] = ()  # functions that something which outlives the run stands for
    followed: tuple[str, ...] = ()  # by a script's run: the functions that it followed at each call
    effort: int = 0  # the operations that count towards `bounds.EFFORT`
    is_unconfirmed: bool = False
    is_given_up: bool = False  # a specialisation, which callers can do without
    failure: str | None = None


def claims(summary: Summary) -> tuple[set[Any], set[Any], set[Any]]:
    """What a summary says: about shapes, about labels in detail, and about labels in outline.

    Each claim of the outline starts with the input that it is about, or None.
    Traces and costs are left out, because they grow with each turn of a recursion.
    """
    values: list[tuple[Any, Any, Frozen]] = [
        ("result", None, summary.result),
        ("raised", None, summary.raised),
        ("raise", None, (summary.raise_condition, ())),
        ("fail", None, (summary.fail_condition, ())),
    ]
    values += [(ref[3][0], (ref, field), held) for ref, field, held in summary.effects]
    values += [
        ("result", (ref[:2], field), held)
        for ref, record in summary.objects
        for field, held in record
    ]
    values += [
        (("port", port), label[3][-1][1:3], ((label,), ())) for label, port, _ in summary.hits
    ]
    shapes: set[Any] = set(summary.open)
    details: set[Any] = {summary.shown}
    outline: set[Any] = {(None, summary.returns), *((None, each[:4]) for each in summary.findings)}
    for whole, part, (labels, references) in values:
        shapes.update([(whole, part, ref[:3] if ref[2] == FRESH else ref) for ref in references])
        for origin, marks, implicit, _ in labels:
            details.add((whole, part, origin, marks, implicit))
            if not marks & SMEARED:
                about = (None, origin) if type(origin) is str else (origin[0],)
                outline.add((*about, whole, True, implicit))
                if marks <= OWN_MARKS:  # which implies the same label, partly cleared
                    outline.add((*about, whole, False, implicit))
    return shapes, details, outline
