"""Evaluates expressions."""

from __future__ import annotations

from collections.abc import Callable

from flowlint.analysis import bounds
from flowlint.analysis.domain import frozen
from flowlint.analysis.domain.values import (
    ANY,
    ITERATOR,
    KEYS,
    LENGTH,
    OUTSIDE,
    RETURNED,
    SOME_CONSTANT,
    TRUE,
    Elements,
    Value,
    constant,
    join,
    unknown,
    with_refs,
)
from flowlint.analysis.interpreter import (
    assignments,
    attributes,
    calls,
    checks,
    class_definitions,
    classes,
    comparisons,
    definitions,
    exceptions,
    generators,
    heap,
    hints,
    holdings,
    idioms,
    items,
    itemwise,
    iteration,
    leading,
    merging,
    methods,
    operators,
    owners,
    routes,
    shared,
    slices,
    special_methods,
    statements,
    text,
    truth,
    variables,
    verdicts,
)
from flowlint.analysis.interpreter.arguments import Arguments
from flowlint.analysis.interpreter.library import mappings
from flowlint.analysis.interpreter.run import Arrivals, Run, Unreachable
from flowlint.source import ir


def evaluate(run: Run, node: ir.Node) -> Value:
    operation = node[0]
    if operation == ir.NAME:
        return variables.load(run, node)
    if operation == ir.CONSTANT:
        return constant(node[1])
    value = _EVALUATORS[operation](run, node)
    return value if len(value.refs) <= bounds.OBJECTS else holdings.bounded(run, value)


def _attribute(run: Run, node: ir.Node) -> Value:
    return attributes.load_attribute(run, evaluate(run, node[1]), node[2], node[3])


def _item(run: Run, node: ir.Node) -> Value:
    base = evaluate(run, node[1])
    if node[2][:2] == (ir.NAME, "__name__") and base.refs and base.refs[0].what == "sys.modules":
        return shared.value_for(run, frozen.module_reference(run.frame.function.module))
    if base.refs and base.refs[0].what in items.ANNOTATED:
        definitions.note_metadata(run, node[2])
    item = items.load_item(run, base, evaluate(run, node[2]), node[3])
    if base.checks is not None and node[2][0] == ir.CONSTANT:
        item = verdicts.of_item(base, node[2][1], item)
    if item.bits and node[2][0] == ir.CONSTANT and text.is_text(base):
        item = slices.as_a_character(run, item, node[3])
    is_piece = item.bits and node[1][0] == ir.METHOD
    return idioms.piece_of_text(run, node, base, item) if is_piece else item


def _slice(run: Run, node: ir.Node) -> Value:
    base = evaluate(run, node[1])
    part = slices.load_slice(run, base, [evaluate(run, each) for each in node[2]], node[3])
    return owners.made_from(run, part, [base])


def _arguments(run: Run, positional: ir.Block, keywords: ir.Block, site: int) -> Arguments:
    run.operations += 1
    given = Arguments(site, [])
    tail: list[Elements] = []
    for index, node in enumerate(positional):
        if node[0] != ir.STAR:
            value = evaluate(run, node)
            if tail:
                tail.append(iteration.of_list(run, [value]))
            else:
                given.positional.append(value)
            continue
        value = evaluate(run, node[1])
        is_last = not tail and index == len(positional) - 1
        is_last = is_last and not itemwise.is_tested(run, value)
        if is_last and iteration.is_indexable(value) and iteration.listed_items(run, value) is None:
            given.star = value
            continue
        found = iteration.elements(run, value, site)
        if found.listed is not None and not tail:
            given.positional += found.listed
        else:
            tail.append(found)
    if tail:
        given.star = iteration.concatenation(run, "tuple", tail, site)
    for name, node in keywords:
        value = evaluate(run, node)
        if name is not None:
            given.keywords[name] = value
        else:
            mappings.spread(run, given, value)
    return given


def _call(run: Run, node: ir.Node) -> Value:
    earlier = len(run.decorators)
    callee = evaluate(run, node[1])
    given = _arguments(run, node[2], node[3], node[4])
    if node[1][0] == ir.METHOD and len(given.positional) == 1:  # as in `app.route("/")(view)`
        for places, arguments, _ in run.decorators[earlier:]:
            if arguments.site == node[1][-1]:
                definitions.register(run, given.positional[0], places, arguments)
    result = calls.call(run, callee, given)
    if not run.implicit and node[2] and node[2][0][:2] == (ir.COMPREHEND, ir.STOPPED_EARLY):
        return idioms.tested_item_by_item(run, node, result) if run.atoms.any else result
    return result


def _method(run: Run, node: ir.Node) -> Value:
    receiver = evaluate(run, node[1])
    result = methods.call_method(run, receiver, node[2], _arguments(run, node[3], node[4], node[5]))
    return idioms.as_before(run, node, receiver, result) if receiver.bits else result


def _binary(run: Run, node: ir.Node) -> Value:
    value = evaluate(run, node[1])
    steps = node[2]
    if steps[0][0] in ("sub", "xor") and _is_read_twice(node[1], steps[0][1], value):
        value, steps = unknown(), steps[1:]
    for operator, operand, site in steps:
        value = operators.binary(run, operator, value, evaluate(run, operand), site)
    return value


def _is_read_twice(left: ir.Node, right: ir.Node, value: Value) -> bool:
    """Whether both operands are one variable, which holds no object of the project's."""
    is_same = left[0] == right[0] == ir.NAME and left[1] == right[1]
    return (
        is_same and bool(value.bits) and all(r.kind <= OUTSIDE and not r.views for r in value.refs)
    )


def _unary(run: Run, node: ir.Node) -> Value:
    return operators.unary(run, node[1], evaluate(run, node[2]), node[3])


def _compare(run: Run, node: ir.Node) -> Value:
    left = evaluate(run, node[2])
    if node[1] in ("le", "ge", "lt", "gt") and _is_read_twice(node[2], node[3], left):
        return constant(node[1] in ("le", "ge"))  # not for `!=`, which is how NaN is found
    return comparisons.compare(run, node[1], left, evaluate(run, node[3]), node[4])


def _not(run: Run, node: ir.Node) -> Value:
    return comparisons.negation(run, evaluate(run, node[1]), node[2])


def _short_circuit(run: Run, node: ir.Node) -> Value:
    goes_on = node[0] == ir.OR  # the index of the side on which the next operand is evaluated
    region = merging.Region(run)
    arrivals: Arrivals = []
    try:
        for operand in node[1][:-1]:
            value = evaluate(run, operand)
            sides = truth.split(run, value, node[2])
            going, decided = sides[goes_on], sides[not goes_on]
            if decided is not None:
                arrivals.append((decided, truth.known_to_be(run, value, goes_on)))
            if going is None:
                raise Unreachable
            run.state = going
        value = evaluate(run, node[1][-1])
        arrivals.append((run.state, value))
    except Unreachable:
        pass
    return region.gather(arrivals)


def _choose(run: Run, node: ir.Node) -> Value:
    region = merging.Region(run)
    arrivals: Arrivals = []
    for side, operand in zip(truth.branch(run, node[1], node[4]), node[2:4], strict=True):
        if side is not None:
            run.state = side
            try:
                value = evaluate(run, operand)
            except Unreachable:
                continue
            arrivals.append((run.state, value))
    return region.gather(arrivals)


def _format(run: Run, node: ir.Node) -> Value:
    site = node[2]
    pieces = []
    for value, conversion, specification in node[1]:
        shown = evaluate(run, value)
        details = None if specification is None else evaluate(run, specification)
        pieces.append(
            text.formatted(run, shown, site, "" if conversion < 0 else chr(conversion), details)
        )
    return text.concatenate(run, pieces, site)


def _sequence(run: Run, node: ir.Node) -> Value:
    _, kind, nodes, site = node
    if all(each[0] != ir.STAR for each in nodes):
        values = [evaluate(run, each) for each in nodes]
        if 2 <= len(values) <= 4 and nodes[1][0] in (ir.NAME, ir.ATTRIBUTE):
            routes.note_pair(run, *values[:2])
        return iteration.sequence(run, kind, values, site)
    parts: list[leading.Part] = []
    for each in nodes:
        if each[0] == ir.STAR:
            spread = evaluate(run, each[1])
            parts.append((spread, iteration.elements(run, spread, site)))
        else:
            parts.append((None, iteration.of_list(run, [evaluate(run, each)])))
    return leading.concatenation(run, kind, parts, site)


def _dict(run: Run, node: ir.Node) -> Value:
    pairs = [(key and evaluate(run, key), evaluate(run, value)) for key, value in node[1]]
    return mappings.build(run, pairs, node[2])


def _table(run: Run, node: ir.Node) -> Value:
    _, kind, site = node
    record = {ANY: Value(0, (SOME_CONSTANT,)), LENGTH: unknown()}
    if kind == "dict":
        record[KEYS] = Value(0, (SOME_CONSTANT,))
    return heap.new(run, iteration.KINDS[kind], kind, site, record)


def _comprehend(run: Run, node: ir.Node) -> Value:
    _, kind, variable, block, site = node
    result = heap.new(run, iteration.KINDS[kind], kind, site, {LENGTH: constant(0)})
    run.state.variables[variable] = result
    shown = run.state.shown
    if statements.run_block(run, block) is None:
        raise Unreachable
    run.state.variables.pop(variable, None)
    run.state.shown = checks.both(run.state.shown, shown)
    if kind in ("list", "set") and not run.implicit and holdings.deep(run, result).bits:
        return idioms.failing_items(run, block[0], result)
    return result


def _bind(run: Run, node: ir.Node) -> Value:
    value = evaluate(run, node[2])
    assignments.assign(run, node[1], value)
    return value if node[0] == ir.BIND else TRUE


def _shaped(run: Run, node: ir.Node) -> Value:
    return comparisons.has_shape(run, evaluate(run, node[1]), *node[2:])


def _positional(run: Run, node: ir.Node) -> Value:
    subject = evaluate(run, node[1])
    return classes.matched_argument(run, subject, evaluate(run, node[2]), node[3], node[4])


def _yield(run: Run, node: ir.Node) -> Value:
    give = generators.give if node[0] == ir.YIELD else generators.give_all
    return give(run, evaluate(run, node[1]), node[2])


def _await(run: Run, node: ir.Node) -> Value:
    """A coroutine's body has run when it was called, so it stands for its result."""
    if node[1][0] in (ir.CALL, ir.METHOD):
        run.frame.awaited = node[1][-1]
    value = evaluate(run, node[1])
    if run.precise and run.tasks:
        value = join(value, generators.settle(run, value))
    awaited = special_methods.call(run, value, "__await__", [], node[2], lambda rest: rest)
    if awaited is None:
        return value
    returned = heap.load(run, awaited, RETURNED)
    others = tuple([ref for ref in awaited.refs if ref.kind != ITERATOR])
    return join(returned, with_refs(awaited, others))


def _import(run: Run, node: ir.Node) -> Value:
    _, module, level, name, site = node
    info = run.ask(("imported", run.frame.function.module, module, level, name))
    if module != "builtins":
        exceptions.may_stumble(run, site)
    return variables.read(run, info, name or module, site, None)


def _marked(run: Run, node: ir.Node) -> Value:
    value = evaluate(run, node[2])
    assignments.through_ports(run, node[1], value)
    return value


def _hinted(run: Run, node: ir.Node) -> Value:
    return hints.hinted(run, evaluate(run, node[1]), run.frame.function.module, node[2], node[3])


def _unknown(run: Run, node: ir.Node) -> Value:
    labels = holdings.deep_all(run, [evaluate(run, each) for each in node[1]])
    return heap.opaque(run, labels, node[2]) if node[1] else unknown()


# The lambdas put off each look-up, because these modules import one another.
_EVALUATORS: dict[int, Callable[[Run, ir.Node], Value]] = {
    ir.ATTRIBUTE: _attribute,
    ir.ITEM: _item,
    ir.SLICE: _slice,
    ir.CALL: _call,
    ir.METHOD: _method,
    ir.STAR: lambda run, node: evaluate(run, node[1]),
    ir.BINARY: _binary,
    ir.UNARY: _unary,
    ir.COMPARE: _compare,
    ir.NOT: _not,
    ir.AND: _short_circuit,
    ir.OR: _short_circuit,
    ir.CHOOSE: _choose,
    ir.FORMAT: _format,
    ir.SEQUENCE: _sequence,
    ir.DICT: _dict,
    ir.TABLE: _table,
    ir.COMPREHEND: _comprehend,
    ir.FUNCTION: lambda run, node: definitions.function(run, node),
    ir.CLASS: lambda run, node: class_definitions.new_class(run, node),
    ir.DECORATE: lambda run, node: definitions.decorate(run, node),
    ir.BIND: _bind,
    ir.CAPTURE: _bind,
    ir.SHAPED: _shaped,
    ir.POSITIONAL: _positional,
    ir.YIELD: _yield,
    ir.YIELD_FROM: _yield,
    ir.AWAIT: _await,
    ir.IMPORT: _import,
    ir.MARKED: _marked,
    ir.HINTED: _hinted,
    ir.CACHED: lambda run, node: definitions.cached(run, evaluate(run, node[1])),
    ir.UNKNOWN: _unknown,
}
