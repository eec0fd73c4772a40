"""`def` and decorators."""

from __future__ import annotations

from functools import partial

from flowlint.analysis.domain import frozen
from flowlint.analysis.domain.values import (
    BOUND,
    CALLEE,
    CLASS,
    FUNCTION,
    INSTANCE,
    NOTHING,
    OUTSIDE,
    SPECIAL,
    VALUE,
    WRAPS,
    Obj,
    Value,
    join,
    present,
    with_refs,
)
from flowlint.analysis.interpreter import (
    assignments,
    binding,
    calls,
    closures,
    demand,
    error_handlers,
    expressions,
    heap,
    members,
    merging,
    operands,
    ports,
    routes,
    shared,
    variables,
    views,
)
from flowlint.analysis.interpreter.arguments import Arguments
from flowlint.analysis.interpreter.run import Run
from flowlint.analysis.interpreter.world import FunctionInfo
from flowlint.source import ir

# These stand for a registered class that extends a library's. For any other, `__init__` does.
_HANDLER_METHODS = (
    *("get", "post", "put", "patch", "delete", "head", "setup", "dispatch", "dispatch_request"),
    *("list", "create", "retrieve", "update", "partial_update", "destroy", "get_context_data"),
    "get_redirect_url",
)
_CACHED = "[cached]"


def define(run: Run, node: ir.Node) -> None:
    _, target, expression = node
    is_plain = expression[0] == ir.IMPORT or (expression[0] == ir.FUNCTION and not expression[2])
    if _is_fixed(run, target):
        if not is_plain:
            expressions.evaluate(run, expression)
        elif target[0] == ir.NAME:
            variables.note_choice(run, target[1])
    elif target[0] == ir.ATTRIBUTE:  # in a class body, which no port or setter has a say in
        owner = expressions.evaluate(run, target[1])
        heap.store(run, owner, target[2], expressions.evaluate(run, expression), target[3])
    else:
        assignments.assign(run, target, expressions.evaluate(run, expression))


def _is_fixed(run: Run, target: ir.Node) -> bool:
    if target[0] == ir.NAME:
        return variables.is_fixed(run, target[1])
    if run.frame.function.unit.role != "module":
        return False
    cls = run.state.variables[target[1][1]].refs[0].what
    name, _, accessor = target[2].partition(".")
    return bool(accessor) or run.ask(("is_plain_member", cls, name))


def function(run: Run, node: ir.Node) -> Value:
    _, name, defaults, site = node
    frame = run.frame
    unit = f"{frame.function.module}:{name}"
    record = {binding.default_field(each): _default(run, unit, each, v) for each, v in defaults}
    captured = run.function(unit).unit.captured if frame.cells else ()
    is_only_one = frame.function.unit.role == "module" and not name.rpartition(".")[2].startswith(
        "<"
    )
    if not captured and (is_only_one or not record):
        value = shared.value_for(run, frozen.function_reference(unit))
        for field, default in record.items():
            heap.write(run, value.refs[0], field, default)
        return value
    for variable in captured:
        record[binding.captured_field(variable)] = frame.cells.get(variable, NOTHING)
    closure = heap.new(run, FUNCTION, unit, site, record)
    if frame.caller is None:
        run.closures[closure.refs[0]] = site
    return closure


def _default(run: Run, unit: str, name: str, node: ir.Node) -> Value:
    if node[0] in (ir.CALL, ir.METHOD):
        run.frame.annotated = node[-1], partial(_hinted_classes, run, unit, name)
    return expressions.evaluate(run, node)


def note_metadata(run: Run, subscript: ir.Node) -> None:
    """Before the brackets of `Annotated[Type, Call()]` are evaluated."""
    parts = subscript[2] if subscript[0] == ir.SEQUENCE else ()
    if parts and parts[0][0] in (ir.NAME, ir.ATTRIBUTE) and parts[-1][0] in (ir.CALL, ir.METHOD):
        hinted = expressions.evaluate(run, parts[0])
        classes = [Value(0, (ref,)) for ref in hinted.refs if ref.kind == CLASS]
        run.frame.annotated = parts[-1][-1], classes.copy


def annotation_at(run: Run, site: int) -> list[Value]:
    """The project's classes in the hint that this call belongs to, or is the default for."""
    at, classes = run.frame.annotated
    return classes() if at == site else []


def _hinted_classes(run: Run, unit: str, name: str) -> list[Value]:
    function = run.function(unit)
    hint = next(each.hint for each in function.unit.parameters if each.name == name)
    shapes = views.from_hint(run.ask(("hint", function.module, hint)))
    classes = [view.what for view in shapes if view.kind == INSTANCE]
    return [shared.value_for(run, frozen.class_reference(cls)) for cls in classes]


def cached(run: Run, result: Value) -> Value:
    """What a function under `functools.cache` gives: this object, or an earlier call's."""
    objects = tuple(heap.objects(result))
    if not objects:
        return result
    own = shared.object_for(run, frozen.function_reference(run.frame.unit))
    heap.add(run, own, _CACHED, Value(0, objects))
    return join(result, present(heap.read(run, own, _CACHED)))


def decorate(run: Run, node: ir.Node) -> Value:
    _, decorator_node, inner, site = node
    outer, run.decorators = run.decorators, []
    if decorator_node[0] in (ir.CALL, ir.METHOD):
        run.frame.decorator_site = decorator_node[-1]
    decorator = expressions.evaluate(run, decorator_node)
    found, run.decorators = run.decorators, []
    value = expressions.evaluate(run, inner)
    if decorator_node[0] == ir.METHOD and decorator_node[2] in error_handlers.DECORATORS:
        for argument in decorator_node[3][:1]:
            error_handlers.register(run, expressions.evaluate(run, argument), value)
    run.decorators = found
    frame = run.frame
    context, frame.context = frame.context, run.subcontext(site, "@")
    try:
        result = _apply(run, decorator, value, site)
    finally:
        frame.context, run.decorators = context, outer
    while inner[0] == ir.DECORATE:
        inner = inner[2]
    if inner[0] == ir.FUNCTION:
        function = run.function(f"{frame.function.module}:{inner[1]}")
        for places, given, made in found:
            # Any other call only worked out an argument, as in `@option(default=env.get("X"))`.
            is_given_it = any(ref in value.refs for each in given.positional for ref in each.refs)
            if is_given_it or not run.applied.isdisjoint(made.refs):
                mark_places(run, function, places, given)
    return result


def _apply(run: Run, decorator: Value, value: Value, site: int) -> Value:
    """A decorator that is not the project's own is taken to leave the behaviour as it is."""
    run.decorating += 1
    try:
        result = merging.perhaps(run, lambda: calls.call(run, decorator, Arguments(site, [value])))
    finally:
        run.decorating -= 1
    own = tuple([ref for ref in result.refs if ref.kind > OUTSIDE])
    if len(own) == len(result.refs) and own:
        if own != value.refs:
            closures.note_handed_over(run, result, site)
        return result
    closures.note_handed_over(run, value, site)
    return join(with_refs(result, own), value) if own else value


def register(run: Run, handler: Value, places: list[int], given: Arguments) -> None:
    """Lets a function that is handed to a library count as decorated by that call."""
    closures.note_handed_over(run, handler, given.site)
    for ref in handler.refs:
        demand.require(run, ref)
    for unit in _functions_behind(run, handler, 4):
        mark_places(run, run.function(unit), places, given)


def fields_as_places(run: Run, handler: Value, places: list[int], site: int) -> dict[str, Value]:
    """The fields of a registered class that has no `__init__` stand for its parameters."""
    obj = heap.only(handler)
    if obj is None or obj.kind != CLASS or run.member(obj.what, "__init__").facts.owner:
        return {}
    found = {}
    for name in run.cls(obj.what).facts.fields:
        hint = run.member(obj.what, name).facts.hint
        for port, place in (run.rules.places[number] for number in places):
            unless = [each for each in place.unless if each.operand.roots == ("annotation",)]
            is_cleared = any(operands.hint_is(run, hint, each.values) for each in unless)
            if port in run.rules.sources and "*" in place.selector.arguments and not is_cleared:
                found[name] = ports.labelled(run, heap.opaque(run, NOTHING, site, name), port, site)
    return found


def is_a_handler(run: Run, cls: str) -> bool:
    names = _HANDLER_METHODS if run.cls(cls).facts.outside_bases else ()
    methods = (run.member(cls, name).facts for name in names)
    units = [each.unit for each in methods if each.kind == "def" and each.unit]
    return any(run.function(unit).parameter_names[:1] == ("request",) for unit in units)


def _functions_behind(run: Run, value: Value, depth: int) -> list[str]:
    return [unit for ref in value.refs if depth for unit in _functions_in(run, ref, depth)]


def _functions_in(run: Run, obj: Obj, depth: int) -> list[str]:
    one = Value(0, (obj,))
    if obj.kind in (CLASS, INSTANCE):
        own = _HANDLER_METHODS if run.cls(obj.what).facts.outside_bases else ("__init__",)
        names = own if obj.kind == CLASS else ("__call__",)
        methods = (present(members.unbound(run, one, obj.what, name)) for name in names)
        return [unit for method in methods for unit in _functions_behind(run, method, depth - 1)]
    if obj.kind == FUNCTION:
        captured = run.function(obj.what).unit.captured
        cells = (heap.load(run, one, binding.captured_field(name)) for name in captured)
        held = (heap.load(run, cell, VALUE) for cell in cells)
        return [unit for each in held for unit in _functions_behind(run, each, depth - 1)] or [
            obj.what
        ]
    if obj.kind in (BOUND, SPECIAL):
        return _functions_behind(run, heap.load(run, one, CALLEE), depth - 1)
    wrapped = heap.known_field(run, obj, WRAPS) if heap.objects(one) else None
    return [] if wrapped is None else _functions_behind(run, wrapped, depth - 1)


def mark_places(run: Run, function: FunctionInfo, places: list[int], given: Arguments) -> None:
    route = routes.note_registration(run, function.id, given) if places else ""
    for number in places:
        found = run.rules.places[number]
        selector = found.place.selector
        if selector.kind == "result":
            fitting = (
                [binding.RESULT]
                if binding.fits_definition(run, found, function, None, given)
                else []
            )
        else:
            fitting = [
                parameter.name
                for parameter in function.unit.parameters
                if function.is_selected(selector, parameter.name)
                and not ports.is_excluded(found, [parameter.name])
                and binding.fits_definition(run, found, function, parameter, given)
            ]
        for name in fitting:
            if name == function.rest_keywords:
                marks = routes.marks_of_all_captures(run, route)
            else:
                marks = routes.marks_of_capture(run, route, name)
            routes.note(run, function.id, (name, number, marks))
