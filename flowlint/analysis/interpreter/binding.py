"""Gives a function's parameters their values, and makes them places where the policy says so."""

from __future__ import annotations

from flowlint.analysis.domain import frozen, traces
from flowlint.analysis.domain.values import (
    ANY,
    CAPTURED,
    CELL,
    CLASS,
    CLOSURE,
    DICT,
    FUNCTION,
    INSTANCE,
    LENGTH,
    MISSING,
    NOTHING,
    TUPLE,
    VALUE,
    Obj,
    Value,
    View,
    constant,
    join,
    mix,
    noted,
    present,
    unknown,
)
from flowlint.analysis.interpreter import (
    attributes,
    declared_fields,
    declassifying,
    heap,
    hints,
    holdings,
    items,
    iteration,
    named_classes,
    operands,
    ports,
    routes,
    shared,
    views,
)
from flowlint.analysis.interpreter import variables as module_variables
from flowlint.analysis.interpreter.arguments import Arguments, Call
from flowlint.analysis.interpreter.library import mappings
from flowlint.analysis.interpreter.run import Frame, Run
from flowlint.analysis.interpreter.world import FunctionInfo
from flowlint.analysis.rules.matches import PortPlace
from flowlint.analysis.rules.rulebook import CLASS_PREFIX
from flowlint.policy.model import Condition, Scalar
from flowlint.source import ir

RESULT = "[result]"


def default_field(name: str) -> str:
    return f"[default of {name}]"


def captured_field(name: str) -> str:
    return f"{CAPTURED}{name}]"


# By parameter: its places, each with the marks that the pattern of a route gives it.
Decorated = dict[str, list[tuple[PortPlace, int]]]


def bind(run: Run, function: FunctionInfo, callee: Value, given: Arguments) -> dict[str, Value]:
    positional = given.positional
    if given.receiver is not None:
        positional = [given.receiver, *positional]
    names = function.positional
    variables = {each.name: value for each, value in zip(names, positional, strict=False)}
    extra = {}
    for name, value in given.keywords.items():
        if name in function.keyword_names:
            variables[name] = value
        else:
            extra[name] = value
    parameters = function.unit.parameters
    if len(variables) < len(parameters):
        for index, parameter in enumerate(parameters):
            if parameter.name in variables:
                continue
            if parameter.kind == "*":
                value = _rest(run, positional[len(names) :], len(names) - len(positional), given)
            elif parameter.kind == "**":
                value = _rest_keywords(run, function, extra, given)
            else:
                value = _left_out(run, callee, parameter, index - len(positional), given)
            variables[parameter.name] = value
    step = run.step(traces.PASS, given.site, function.title)
    return {name: noted(value, step) for name, value in variables.items()}


def _rest(run: Run, extra: list[Value], taken: int, given: Arguments) -> Value:
    if given.star is None:
        return iteration.sequence(run, "tuple", extra, given.site, "*")
    if not extra and taken <= 0:
        return given.star
    parts = [iteration.of_list(run, extra), iteration.elements(run, given.star, given.site)]
    return iteration.concatenation(run, "tuple", parts, given.site)


def _rest_keywords(
    run: Run, function: FunctionInfo, extra: dict[str, Value], given: Arguments
) -> Value:
    if given.more_keywords is not None and not extra and not run.precise:
        return given.more_keywords
    record = {(name,): value for name, value in extra.items()}
    result = heap.new(run, DICT, "dict", given.site, {**record, LENGTH: constant(len(extra))}, "**")
    if given.more_keywords is not None:
        mappings.copy_into(run, result, given.more_keywords, given.site, function.keyword_names)
    return result


def _left_out(
    run: Run, callee: Value, parameter: ir.Parameter, offset: int, given: Arguments
) -> Value:
    value = NOTHING
    if given.star is not None and parameter.kind != "keyword":
        value = items.stored_item(run, given.star, offset)
    if given.more_keywords is not None and parameter.kind != "positional":
        value = join(value, items.stored_item(run, given.more_keywords, parameter.name))
    value = join(value, default_of(run, callee, parameter))
    if not given.is_fixed:  # whether it was given depends on what was unpacked
        for unpacked in filter(None, (given.star, given.more_keywords)):
            value = mix(value, run.controlling(heap.load(run, unpacked, LENGTH)))
    return value if value.refs else heap.opaque(run, value, given.site, parameter.name)


def default_of(run: Run, callee: Value, parameter: ir.Parameter) -> Value:
    if parameter.default is None:
        return NOTHING
    if parameter.default[0] == ir.CONSTANT:
        return constant(parameter.default[1])
    return heap.load(run, callee, default_field(parameter.name))


def inputs(run: Run) -> tuple[Value, dict[str, Value]]:
    """The function that a run is about, and its parameters, as whatever a caller may give."""
    function = run.root.function
    variables = {}
    for index, parameter in enumerate(function.unit.parameters):
        path = (parameter.name,)
        value = variables[parameter.name] = heap.input_value(run, path)
        if run.context[2] == frozen.ENTRY:
            own = shared.value_for(run, frozen.function_reference(function.id))
            variables[parameter.name] = join(value, default_of(run, own, parameter))
        if path in run.bindings:
            continue
        if index == 0 and function.takes_self and function.owner is not None:
            kind = INSTANCE if function.unit.role == "method" else CLASS
            value.refs[0].views = (View(kind, function.owner, exact=False),)
            if run.context[2] == frozen.ENTRY and kind == INSTANCE:
                attributes.take_in_labelled_fields(run, value.refs[0], function.owner)
        elif parameter.hint and parameter.kind not in ("*", "**"):
            shapes = run.ask(("hint", function.module, parameter.hint))
            if len(parameter.hint) == 1 and any(role == "meta" for role, _ in shapes):
                variables[parameter.name] = _with_what_an_alias_supplies(run, value, parameter)
            found = views.from_hint(shapes)
            value.refs[0].views = found
            for view in found:
                if view.kind == INSTANCE:
                    _show_places(run, value.refs[0], view.what, parameter.site)
        elif parameter.default_name and not run.is_sparing:  # as in `store=Depends(open_store)`
            key = frozen.function_reference(function.id)[3]
            value.refs[0].views = views.of_stored(run, key, default_field(parameter.name))
    callee = heap.input_value(run, (CLOSURE,))
    if function.unit.captured:
        callee.refs[0].views = (View(FUNCTION, function.id),)
    return callee, variables


def _with_what_an_alias_supplies(run: Run, value: Value, parameter: ir.Parameter) -> Value:
    """For `x: Name`, where `Name = Annotated[T, Depends(...)]`."""
    first, *rest = parameter.hint[0][1].split(".")
    alias = module_variables.load_global(run, run.root.function.module, first, parameter.site)
    for name in rest:
        alias = attributes.load_attribute(run, alias, name, parameter.site)
    labels = holdings.deep(run, alias)
    has_fields = labels.bits and any(ref.kind in (INSTANCE, DICT) for ref in alias.refs)
    return join(value, alias) if has_fields else mix(value, labels)


def _show_places(run: Run, obj: Obj, cls: str, site: int) -> None:
    for name in run.cls(cls).facts.fields:
        if run.attribute(name).is_selected or run.member(cls, name).facts.marked:
            held = heap.initial(run, obj, name)
            shown = ports.as_shown(run, cls, name, held, site)
            if shown.bits != held.bits and obj.children is not None:
                obj.children[name] = shown
                heap.write(run, obj, name, shown)


def enter(run: Run, frame: Frame, callee: Value, variables: dict[str, Value]) -> None:
    """Starts a frame. `variables` become the state's."""
    function = frame.function
    run.state.variables = variables
    matches = function.matches
    frame.result_places = matches.result
    for parameter in function.unit.parameters if frame.caller else ():
        name = parameter.name
        variables[name] = hints.given_to(run, variables[name], function.module, parameter)
    places = _decorated_places(run, frame) if run.rules.has_decorators else {}
    if places or matches.parameter or function.modelled_parameters or function.marked_variables:
        for parameter in function.unit.parameters:
            name = parameter.name
            variables[name] = _as_place(run, function, parameter, variables[name], places)
    for name in function.unit.captured:
        cell = heap.load(run, callee, captured_field(name))
        frame.cells[name] = cell if cell.refs else _new_cell(run, name, MISSING)
    for name in function.unit.cells:
        frame.cells[name] = _new_cell(run, name, variables.pop(name, MISSING))


def _new_cell(run: Run, name: str, value: Value) -> Value:
    return heap.new(run, CELL, None, 0, {VALUE: value}, name)


def _decorated_places(run: Run, frame: Frame) -> Decorated:
    places: Decorated = {}
    for entry in routes.notes(run, frame.unit):
        if entry[0] != routes.FIELD:
            name, number, marks = entry
            places.setdefault(name, []).append((run.rules.places[number], marks))
    frame.result_places = [*frame.result_places, *(found for found, _ in places.pop(RESULT, ()))]
    return places


def _as_place(
    run: Run,
    function: FunctionInfo,
    parameter: ir.Parameter,
    value: Value,
    decorated: Decorated,
) -> Value:
    name, site = parameter.name, parameter.site
    own = [
        found
        for found in function.matches.parameter
        if function.is_selected(found.place.selector, name)
        and not ports.is_excluded(found, (name, *function.matches.names))
        and fits_definition(run, found, function, parameter, None)
    ]
    routed = [(found, _marks_of_route(run, found, function, name)) for found in own]
    roles = [(each.port, marks | each.marks) for each, marks in (*routed, *decorated.get(name, ()))]
    classes = [
        each.removeprefix(CLASS_PREFIX) for each, _ in roles if each.startswith(CLASS_PREFIX)
    ]
    classes = [*function.modelled_parameters.get(name, ()), *classes]
    for each in classes:
        if each.startswith(named_classes.PREFIX) and function.owner:
            attribute = each.removeprefix(named_classes.PREFIX)
            named_classes.give_to_parameter(run, value, function.owner, attribute)
    if classes := [each for each in classes if not each.startswith(named_classes.PREFIX)]:
        value = operands.as_instance(run, value, classes, site)
    for port, marks in roles:
        if port in run.rules.sources:
            value = ports.labelled(run, value, port, site, marks)
    if own and function.owner and name == "validated_data":
        declared_fields.note_values(run, value, function.owner, name)
    if name in decorated and value.bits and parameter.hint:
        shapes = run.ask(("hint", function.module, parameter.hint))
        if marks := declared_fields.marks_of_checks(run, shapes):
            value = declassifying.marked(run, value, marks)
    for port in function.marked_variables.get(name, ()):
        value = ports.read_variable(run, value, port, f"{function.id}.{name}", site)
    return value


def _marks_of_route(run: Run, found: PortPlace, function: FunctionInfo, name: str) -> int:
    is_source = found.port in run.rules.sources
    return routes.marks_of_parameter(run, function, name) if is_source else 0


def fits_definition(
    run: Run,
    found: PortPlace,
    function: FunctionInfo,
    parameter: ir.Parameter | None,
    decorator: Arguments | None,
) -> bool:
    """Whether the place's conditions on a parameter's definition and decorator hold."""

    def holds(condition: Condition) -> bool | None:
        root = condition.operand.roots[0]
        name = "" if parameter is None else parameter.name
        wanted = condition.values_for(dict.fromkeys((name, name.replace("_", "-"))))
        if root == "decorator":
            return _decorator_is(run, decorator, condition, wanted)
        if parameter is None:
            return False
        if root == "default" and condition.values == (True,):
            return parameter.default is not None
        hint = parameter.hint if root == "annotation" else (("is", parameter.default_name),)
        shapes = run.ask(("hint", function.module, tuple(each for each in hint if each[1])))
        return operands.hint_is(run, shapes, wanted)

    place = found.place
    when = [holds(each) for each in place.when if operands.is_about_definition(each)]
    unless = [holds(each) for each in place.unless if operands.is_about_definition(each)]
    certain = [holds(each) for each in place.certainly if operands.is_about_definition(each)]
    return False not in when and all(certain) and True not in unless


def _decorator_is(
    run: Run, given: Arguments | None, condition: Condition, wanted: tuple[Scalar, ...]
) -> bool | None:
    path = condition.operand.path
    if given is None or not path or path[0].key is None:
        return False
    found = operands.select(run, Call(given), path[0].key)
    return operands.value_is(run, found[0], wanted) if found else False


def anything(run: Run, each: Value, site: int) -> Value:
    """A sequence of unknown length, to pass as `*arguments`."""
    record = {ANY: present(each), LENGTH: unknown()}
    return heap.new(run, TUPLE, "tuple", site, record, "anything")
