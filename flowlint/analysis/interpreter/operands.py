"""Picks the values that selectors, conditions and models name around a call."""

from __future__ import annotations

from functools import cache
from typing import Any

from flowlint.analysis.domain.frozen import Reference
from flowlint.analysis.domain.values import (
    ABSENT,
    CLASS,
    CONSTANT,
    CONTAINERS,
    FUNCTION,
    GAP,
    INPUT,
    INSTANCE,
    MODULE,
    NOTHING,
    OPAQUE,
    OUTSIDE,
    PLACE,
    SHARED,
    SOME_CONSTANT,
    TEXT,
    Obj,
    Value,
    View,
    constant,
    join,
    present,
    with_refs,
)
from flowlint.analysis.interpreter import (
    attributes,
    definitions,
    demand,
    heap,
    holdings,
    items,
    iteration,
    views,
)
from flowlint.analysis.interpreter.arguments import Arguments, Call
from flowlint.analysis.interpreter.run import Run
from flowlint.analysis.rules.patterns import fits, fits_name
from flowlint.policy.model import Access, Condition, Operand, Place, Scalar

Shapes = tuple[tuple[str, Reference], ...]  # a hint, resolved
_STARS = "***"  # no pattern can say this, since it has no way to escape one
_LABEL = "flow:"
_ABOUT_DEFINITIONS = {"annotation", "default", "decorator"}


def select(run: Run, call: Call, root: int | str) -> list[Value]:
    """The arguments that a position, a name or a pattern stands for."""
    given = call.arguments
    if root == "self" and "self" not in given.keywords:
        return [] if given.receiver is None else [given.receiver]
    if root == "return":
        return [] if call.result is None else [call.result]
    if root == "*":
        return given.values()
    if isinstance(root, int):
        name = call.names[root] if root < len(call.names) else None
        return _argument(run, given, root, name)
    if root[-1] == ":":
        return [*given.positional[int(root[:-1]) :], *filter(None, [given.star])]
    if "*" in root:
        names = dict.fromkeys([*call.names, *given.keywords])
        return [each for name in names if fits(root, name) for each in select(run, call, name)]
    function = call.function
    if function is not None:
        if root == function.rest:
            return select(run, call, f"{len(call.names)}:")
        if root == function.rest_keywords:
            extra = [v for name, v in given.keywords.items() if name not in function.keyword_names]
            return [*extra, *filter(None, [given.more_keywords])]
        if root not in function.keyword_names and root not in call.names:
            return [given.keywords[root]] if root in given.keywords else []
    return _argument(run, given, call.names.index(root) if root in call.names else None, root)


def _argument(run: Run, given: Arguments, position: int | None, name: str | None) -> list[Value]:
    if position is not None and position < len(given.positional):
        return [given.positional[position]]
    if name is not None and name in given.keywords:
        return [given.keywords[name]]
    found = []
    if position is not None and given.star is not None:
        found.append(items.stored_item(run, given.star, position - len(given.positional)))
    if name is not None and given.more_keywords is not None:
        found.append(items.stored_item(run, given.more_keywords, name))
    return [value for value in found if value.refs]


def select_any(run: Run, call: Call, roots: tuple[int | str, ...]) -> list[Value]:
    return [value for root in roots for value in select(run, call, root)]


def follow(run: Run, value: Value, path: tuple[Access, ...], site: int) -> Value:
    for kind, key in path:
        if kind == "attribute":
            value = attributes.load_attribute(run, value, str(key), site)
        elif kind == "item":
            value = items.load_item(run, value, constant(key), site)
        else:
            value = iteration.elements(run, value, site).each
    return value


def evaluate(run: Run, call: Call, operand: Operand) -> Value | None:
    found = select_any(run, call, operand.roots)
    if not found and "annotation" in operand.roots:
        found = definitions.annotation_at(run, call.arguments.site)
    if not found:
        return None
    value = NOTHING
    for each in found:
        value = join(value, follow(run, each, operand.path, call.arguments.site))
    return value


def _setting(run: Run, value: Value, path: tuple[Access, ...], site: int) -> Value:
    """Like `follow`, but an attribute that was never set on a library's object is left out."""
    for access in path:
        if access.kind == "attribute":
            run.is_rough |= any(ref.home == INPUT for ref in value.refs)  # a caller may know it
            known = [
                ref
                for ref in heap.objects(value)
                if ref.kind > OUTSIDE or heap.known_field(run, ref, access.key)
            ]
            value = present(heap.load(run, with_refs(value, tuple(known)), access.key))
            if any(ref.home == SHARED and ref.kind == OUTSIDE for ref in known):
                stored = [
                    r for r in value.refs if r is not SOME_CONSTANT and not _is_part(r, known)
                ]
                value = with_refs(value, tuple(stored) or value.refs)
        elif access.kind == "item":
            for ref in value.refs:  # such as headers that come from a call with no label
                demand.require(run, ref)
            value = items.stored_item(run, value, access.key)
        else:
            value = iteration.elements(run, value, site).each
    return value


def _is_part(ref: Obj, owners: list[Obj]) -> bool:
    """What a library's object is taken to hold in an attribute by itself."""
    return ref.key is not None and ref.key[0] == "part" and any(ref.key[1] == o.key for o in owners)


def _tested(run: Run, operand: Operand, call: Call | None, written: Value | None) -> Value | None:
    if operand.roots == ("value",) and written is not None:
        found = [written]
    else:
        found = [] if call is None else select_any(run, call, operand.roots)
    value = NOTHING
    for each in found:
        value = join(value, _setting(run, each, operand.path, call.arguments.site if call else 0))
    return value if value.refs else None


def holds(
    run: Run, condition: Condition, call: Call | None, written: Value | None = None
) -> bool | None:
    """True or false where that is certain, else None."""
    value = _tested(run, condition.operand, call, written)
    return False if value is None else value_is(run, value, condition.values)


def value_is(run: Run, value: Value, wanted: tuple[Scalar, ...]) -> bool | None:
    if ports := _ports_among(wanted):
        if any(value.bits & run.atoms.by_origin.get(port, 0) for port in ports):
            return True
        if len(ports) == len(wanted) and not holdings.deep(run, value).bits:
            return False
    refs = [ref for ref in value.refs if ref.kind not in (ABSENT, PLACE)]
    answers = {_object_is(run, ref, wanted) for ref in refs}
    return answers.pop() if len(answers) == 1 else None


@cache
def _ports_among(wanted: tuple[Scalar, ...]) -> list[str]:
    labels = [each for each in wanted if type(each) is str and each.startswith(_LABEL)]
    return [each.removeprefix(_LABEL).strip() for each in labels]


def _object_is(run: Run, ref: Obj, wanted: tuple[Scalar, ...]) -> bool | None:
    answers = [_is(run, ref, each) for each in wanted]
    return True if True in answers else None if None in answers else False


def _is(run: Run, ref: Obj, wanted: Scalar) -> bool | None:
    if isinstance(wanted, bool):
        if ref.kind == CONSTANT:
            return bool(ref.what) == wanted
        return wanted if ref.kind in (CLASS, FUNCTION, MODULE) else None
    if wanted == _STARS:
        return "**" in str(ref.what) if ref.kind == CONSTANT else None
    if ref.kind == CONSTANT:
        if isinstance(wanted, str):
            return wanted == ref.key or (isinstance(ref.what, str) and fits(wanted, ref.what))
        return bool(ref.what == wanted)
    if not isinstance(wanted, str):
        return None if ref.kind <= OUTSIDE else False
    if wanted == "*":
        return True
    if ref.kind == TEXT:
        leading = ref.what.partition(GAP)[0]
        if wanted == "str" or fits(wanted, ref.what):
            return True
        head = wanted.partition("*")[0]
        return None if head.startswith(leading) or leading.startswith(head) else False
    known = views.known(ref) or _as_an_item(ref)
    if not known:
        return (wanted == "str" and _is_hinted_as_text(run, ref)) or None
    answers = {any(fits_name(wanted, name, True) for name in names_of(run, each)) for each in known}
    if answers == {True}:
        return True
    # What a library function returns is of unknown class.
    is_certain = ref.kind > OUTSIDE or (ref.home == SHARED and ref.key[0] == "outside")
    return False if is_certain and answers == {False} else None


def _as_an_item(obj: Obj) -> tuple[View, ...]:
    """An item of a library's mapping has the name of what its `get` returns."""
    if obj.parent is None or type(obj.parent[1]) is not tuple:
        return ()
    holders = views.known(obj.parent[0])
    return tuple([View(OUTSIDE, f"{each.what}.get()") for each in holders if each.kind == OUTSIDE])


def _is_hinted_as_text(run: Run, obj: Obj) -> bool:
    parameters = run.root.function.unit.parameters if obj.home == INPUT else ()
    hints = [each.hint for each in parameters if (each.name,) == obj.key]
    return any([name for role, name in hint if role != "meta"] == ["str"] for hint in hints)


def names_of(run: Run, view: View) -> tuple[str, ...]:
    if view.kind == OUTSIDE:
        return run.world.outside.owners(view.what)
    if view.kind in (INSTANCE, CLASS):
        return run.cls(view.what).matches.names
    if view.kind == FUNCTION:
        return run.function(view.what).matches.names
    return (view.what,) if view.kind in CONTAINERS or view.kind == MODULE else ()


def hint_is(run: Run, shapes: Shapes, wanted: tuple[Scalar, ...]) -> bool:
    answers: dict[str, list[bool]] = {"is": [], "meta": [], "holds": [], "pattern": []}
    for role, (kind, what, *_) in shapes:
        if role == "validator":
            continue
        names = names_of(run, View(kind, what))
        answers[role].append(any(fits(str(each), name) for each in wanted for name in names))
    types = answers["holds"] or answers["is"]
    return any(answers["meta"]) or (bool(types) and all(types)) or all(answers["is"] or [False])


def is_about_definition(condition: Condition) -> bool:
    return condition.operand.roots[0] in _ABOUT_DEFINITIONS


def applies(run: Run, place: Place, call: Call | None, written: Value | None = None) -> bool:
    """Whether a place's conditions on the call and on the written value let it apply."""
    for condition in place.when:
        if not is_about_definition(condition) and holds(run, condition, call, written) is False:
            return False
    if not all(is_about_definition(c) or holds(run, c, call, written) for c in place.certainly):
        return False
    return not any(holds(run, condition, call, written) for condition in place.unless)


def certainly_applies(run: Run, rule: Any, call: Call) -> bool:
    return all(holds(run, condition, call) for condition in rule.when) and all(
        holds(run, condition, call) is False for condition in rule.unless
    )


def as_instance(run: Run, value: Value, classes: list[str], site: int) -> Value:
    """The value, known from models to be an instance of one of these outside classes."""
    found = [View(OUTSIDE, cls + "()", guessed=True) for cls in classes]
    refs = []
    for ref in value.refs:
        if ref.home == INPUT:
            if all(each.guessed and each.kind == OUTSIDE for each in ref.views or ()):
                ref.views = tuple(dict.fromkeys([*(ref.views or ()), *found]))
        elif ref.kind == OPAQUE and ref not in run.state.heap:
            refs += [heap.allocate(run, OUTSIDE, view.what, site, None) for view in found]
            continue
        refs.append(ref)
    return with_refs(value, tuple(dict.fromkeys(refs)))
