"""Calls a value."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from functools import partial

from flowlint.analysis import bounds
from flowlint.analysis.domain import frozen
from flowlint.analysis.domain.values import (
    BOUND,
    CALLEE,
    CLASS,
    FRESH,
    FUNCTION,
    INPUT,
    INSTANCE,
    NOTHING,
    OPAQUE,
    OUTSIDE,
    PLACE,
    RECEIVER,
    SPECIAL,
    WRAPS,
    Obj,
    Value,
    View,
    mix,
    present,
    with_refs,
)
from flowlint.analysis.interpreter import (
    applying,
    binding,
    classes,
    declassifying,
    demand,
    following,
    generators,
    heap,
    hints,
    holdings,
    iteration,
    merging,
    methods,
    operands,
    outside,
    ports,
    recursion,
    views,
)
from flowlint.analysis.interpreter.arguments import Arguments, Call
from flowlint.analysis.interpreter.library import wrappers
from flowlint.analysis.interpreter.run import OutOfSight, Run
from flowlint.analysis.interpreter.world import FunctionInfo
from flowlint.analysis.rules.matches import Matches, PortPlace
from flowlint.analysis.rules.outside_names import UNKNOWN_RECEIVER


def call(run: Run, callee: Value, given: Arguments) -> Value:
    if run.decorating:
        run.applied.update(callee.refs)
    options: list[Callable[[], Value]] = []
    for ref in callee.refs:
        if ref.kind > PLACE:
            one = with_refs(callee, (ref,))
            if ref.home == INPUT:
                options += _options_of_input(run, one, ref, given)
            else:
                options.append(partial(_call_as, run, one, ref, View(ref.kind, ref.what), given))
    if not options:
        return outside.call_unknown(run, callee, given)
    key = (given.site, run.frame, callee.refs)
    if key in run.calling or len(run.calling) > bounds.NESTED_CALLS:  # such as a partial of itself
        return heap.opaque(run, holdings.deep_all(run, [callee, *given.values()]), given.site)
    run.calling.add(key)
    try:
        return merging.alternatives(run, callee, options)
    finally:
        run.calling.remove(key)


def _options_of_input(
    run: Run, callee: Value, obj: Obj, given: Arguments
) -> list[Callable[[], Value]]:
    known = views.of(run, obj)
    options: list[Callable[[], Value]] = [
        partial(_call_as, run, callee, obj, view, given) for view in known if view.kind != OPAQUE
    ]
    is_unknown = not options or any(view.kind == OPAQUE for view in known)
    if is_unknown or any(view.guessed for view in known):
        views.leave_open(run, obj, frozen.CALLED)
        note_offer(run, given)
    if is_unknown:
        options.append(partial(_call_as, run, callee, obj, View(OPAQUE, None), given))
    return options


def _call_as(run: Run, callee: Value, obj: Obj, view: View, given: Arguments) -> Value:
    kind = view.kind
    if kind == FUNCTION:
        return call_function(run, run.function(view.what), callee, given)
    if kind == CLASS:
        return classes.instantiate(run, callee, view.what, given)
    if given.receiver is not None:
        given = given.on(None, [given.receiver, *given.positional])
    if kind == BOUND:
        receiver = heap.load(run, callee, RECEIVER)
        if view.what is not None:
            return methods.call_method(run, receiver, view.what, given)
        return call(run, heap.load(run, callee, CALLEE), given.on(receiver))
    if kind == INSTANCE:
        if run.member(view.what, "__call__").facts.owner is None:
            return outside.call_inherited(run, view.what, "__call__", given.on(callee))
        return methods.call_method(run, callee, "__call__", given)
    if kind == SPECIAL:
        return wrappers.call_special(run, callee, view.what, given)
    if obj.home != INPUT and obj.key[0] != "outside":
        wrapped = heap.known_field(run, obj, WRAPS)
        if wrapped is not None and all(ref.kind != CLASS for ref in wrapped.refs):
            return call(run, present(wrapped), given)
    owner = _owner_of_method(callee, obj)
    if kind == OUTSIDE:
        if view.what.endswith(")") and run.world.outside.is_described(view.what + ".__call__"):
            return outside.call_named(run, view.what + ".__call__", given.on(callee))
        return outside.call_named(run, view.what, given.on(owner or _if_labelled(callee, obj)))
    if owner is not None and obj.parent is not None:
        return outside.call_named(run, f"{UNKNOWN_RECEIVER}.{obj.parent[1]}", given.on(owner))
    return outside.call_unknown(run, callee, given)


def _owner_of_method(callee: Value, obj: Obj) -> Value | None:
    """For `method = unknown.name`, the object that it was read from."""
    if obj.parent is None or type(obj.parent[1]) is not str or obj.parent[1][:1] == "[":
        return None
    parent = obj.parent[0]
    if parent.views and parent.views[0].kind in (INSTANCE, CLASS):
        return None  # an attribute of one of the project's objects, not a method of a library's
    return Value(callee.bits, (parent,), None, callee)


def _if_labelled(callee: Value, obj: Obj) -> Value | None:
    return callee if callee.bits or obj.key[0] != "outside" else None


def has_port_labels(run: Run, values: Collection[Value]) -> bool:
    atoms = run.atoms
    for value in (run.state.condition, *values):  # before any search of what they hold
        if value.bits & atoms.ports & ~atoms.smeared:
            return True
    return any(holdings.deep(run, each).bits & atoms.ports & ~atoms.smeared for each in values)


def note_offer(run: Run, given: Arguments) -> None:
    """Callers matter if they choose what receives a port's label."""
    if run.atoms.ports and not run.offers_labels and has_port_labels(run, given.values()):
        run.offers_labels = True


def accepts(function: FunctionInfo, given: Arguments) -> bool:
    """Whether a method's signature fits the call."""
    if len(given.positional) > len(function.parameter_names) and function.rest is None:
        return False
    return function.rest_keywords is not None or function.keyword_names.issuperset(given.keywords)


def call_function(run: Run, function: FunctionInfo, callee: Value, given: Arguments) -> Value:
    if function.takes_self and given.receiver is None and given.positional:
        given = given.on(given.positional[0], given.positional[1:])
    run.callees[function.id] = None
    run.closures.pop(callee.refs[0], None)
    facts, matches = function.facts, function.matches
    site = given.site
    call = Call(given, function.parameter_names, function)
    for name, marked in facts.marked_parameters.items():
        for value in operands.select(run, call, name):
            for port in marked:
                ports.write_variable(run, port, f"{function.id}.{name}", value, site)
    perform = partial(_enter, run, function, callee)
    result = perform(given) if matches.is_empty else checked(run, matches, call, perform)
    for port in facts.marked_result:
        result = ports.labelled(run, result, port, site)
    if function.unit.result_hint and not function.unit.is_generator:
        result = hints.hinted(run, result, function.module, function.unit.result_hint, site)
    return result


def _enter(run: Run, function: FunctionInfo, callee: Value, given: Arguments) -> Value:
    variables = binding.bind(run, function, callee, given)

    def perform() -> Value:
        if run.is_script and (
            settled := recursion.call(run, function, callee, variables, given.site)
        ):
            return settled
        if following.is_affordable(run, function, variables):
            if following.needs_its_class(run, function, variables):
                applying.apply_to_ports(run, function, callee, variables, given.site)
            return following.follow(run, function, callee, variables, given.site)
        run.not_followed.add(function.id)
        if run.is_script:
            if function.module != run.root.function.module:
                raise OutOfSight  # a summary may lose an alias that another run has seen
            following.keep_in_sight(run, variables.values(), ())
        if demand.is_too_far(run, function, variables):
            return demand.guess(run, function, callee, variables, given.site)
        needs = demand.needs_of(run, function, callee, variables)
        smeared = demand.smeared_labels(run, variables)
        if not (needs or given.site == run.frame.decorator_site or demand.matters(run, function)):
            return mix(demand.skip(run, function, callee, variables, given.site), smeared)
        return mix(applying.apply(run, function, callee, variables, needs, given.site), smeared)

    if not function.unit.is_async or function.unit.is_generator or given.site == run.frame.awaited:
        return perform()
    # The coroutine runs when something awaits it, and only then does what it raises come out.
    result = iteration.another(merging.perhaps(run, perform))
    if run.precise and not result.refs:
        result = heap.opaque(run, result, given.site, "coroutine")
    generators.later(run, given.site, perform, result)
    return result


def write_arguments(run: Run, matches: Matches, call: Call) -> list[tuple[PortPlace, Value]]:
    """Gives the writes that have to wait, because they depend on what becomes of the result."""
    later = []
    for found in matches.parameter:
        roots = () if ports.is_excluded(found, matches.names) else found.place.selector.arguments
        selector = found.place.selector
        is_on_anything = selector.pattern[0] == UNKNOWN_RECEIVER and bool(selector.position.preset)
        for root in _without_other_names(roots, call.arguments, is_on_anything):
            for value in _unless_excluded(run, found.place.excluded, call, root):
                if any("return" in each.operand.roots for each in found.place.unless):
                    later.append((found, value))
                else:
                    named = _for_keyword(found, value, call.arguments)
                    value = declassifying.on_arrival(run, matches, call, value)
                    ports.write_place(run, named, value, call.arguments.site, call)
    return later


def _for_keyword(found: PortPlace, value: Value, given: Arguments) -> PortPlace:
    """In what must certainly hold of a call, `{name}` is the keyword that the value is given by."""
    if not (found.place.certainly and given.keywords):
        return found
    names = [name for name, each in given.keywords.items() if each is value]
    if not names:
        return found
    certainly = [each._replace(values=each.values_for(names)) for each in found.place.certainly]
    return found._replace(place=found.place._replace(certainly=tuple(certainly)))


def postpone(run: Run, writes: list[tuple[PortPlace, Value]], call: Call) -> None:
    run.frame.waiting_writes += [(found, holdings.deep(run, each), call) for found, each in writes]


def _without_other_names(
    roots: tuple[int | str, ...], given: Arguments, is_on_anything: bool
) -> Sequence[int | str]:
    """In `(0, source)` the name stands for that position, so `**values` cannot hold it as well.

    In a preset's `?.search(search_filter)` it is all that tells the library, so it must be there.
    """
    if given.more_keywords is None:
        return roots
    positions = [root for root in roots if isinstance(root, int)]
    if is_on_anything and not positions:
        return [
            root for root in roots if root in ("self", "*", *given.keywords) or "*" in str(root)
        ]
    is_paired = 2 * len(positions) == len(roots) and max(positions, default=0) < len(
        given.positional
    )
    return [r for r in roots if r in positions or r in given.keywords] if is_paired else roots


def _unless_excluded(
    run: Run, excluded: tuple[str, ...], call: Call, root: int | str
) -> list[Value]:
    values = operands.select(run, call, root)
    if not excluded:
        return values
    left_out = [
        each for name in excluded if name != "*" for each in operands.select(run, call, name)
    ]
    return [value for value in values if not any(value is each for each in left_out)]


def checked(run: Run, matches: Matches, call: Call, perform: Callable[[Arguments], Value]) -> Value:
    """Makes a call, with the ports and declassifiers that apply to it."""
    given = call.arguments
    site = given.site
    later = write_arguments(run, matches, call) if matches.parameter and run.may_have_labels else []
    may_clear = matches.through and run.may_have_labels
    if may_clear and (
        given.keywords or given.more_keywords or call.names or not matches.passes_by_name
    ):
        given = declassifying.clear_arguments(run, matches, call)
    result = perform(given)
    if matches.decorated:
        places = run.rules.places
        numbers = [n for n in matches.decorated if not ports.is_excluded(places[n], matches.names)]
        run.decorators.append((numbers, given, result))
    for ref in result.refs if later else ():
        if ref.home == FRESH and ref.kind == OUTSIDE and ref.key[1] == site:
            run.state.heap.setdefault(ref, {})
            run.on_record.add(ref)
    if later:
        postpone(run, later, call._replace(result=result))
    if (
        matches.through
        and (result.bits or run.may_have_labels)
        and not matches.passes_by_name
        and (marks := declassifying.result_marks(run, matches, call))
    ):
        result = declassifying.cleared_result(run, result, marks, site)
        result = declassifying.standing_for_input(run, result, marks, call.arguments)
    for found in matches.result:
        is_inherited = call.function is not None and call.function.calls_what_it_overrides
        if is_inherited and found.place.selector.position.preset is not None:
            continue  # the library's method gives the label, and the override may clear it
        if operands.applies(run, found.place, call) and not ports.is_excluded(found, matches.names):
            result = ports.labelled(run, result, found.port, site, found.marks)
    if matches.checks and run.atoms.any:
        result = declassifying.with_checks(run, matches, call, result)
    return result


def call_with_anything(run: Run, callee: Value, labels: Value, site: int) -> Value:
    """Calls a value, perhaps, as unknown code might: with arguments that have these labels."""
    anything = heap.opaque(run, labels, site, "arguments")
    given = Arguments(site, [], star=anything)
    return merging.perhaps(run, lambda: call(run, callee, given), NOTHING)
