"""Runs a class statement, and the hooks that learn of the new class."""

from __future__ import annotations

from functools import partial

from flowlint.analysis import bounds
from flowlint.analysis.domain import frozen
from flowlint.analysis.domain.values import (
    BASES,
    CLASS,
    DICT,
    INSTANCE,
    LENGTH,
    NOTHING,
    Value,
    constant,
    join,
    present,
    unknown,
)
from flowlint.analysis.interpreter import (
    calls,
    classes,
    expressions,
    heap,
    members,
    merging,
    shared,
    special_methods,
    statements,
)
from flowlint.analysis.interpreter.arguments import Arguments
from flowlint.analysis.interpreter.run import Run, Unreachable
from flowlint.analysis.project.modules import short_name
from flowlint.source import ir


def new_class(run: Run, node: ir.Node) -> Value:
    _, name, variable, base_nodes, keyword_nodes, block, site = node
    function = run.frame.function
    cls = f"{function.module}:{name}"
    facts = run.cls(cls).facts
    if facts.is_local:
        value = heap.new(run, CLASS, cls, site, {})
    else:
        value = shared.value_for(run, frozen.class_reference(cls))
    bases = NOTHING
    for each in base_nodes if facts.is_local or "?" in facts.outside_bases else ():
        bases = join(bases, expressions.evaluate(run, each))
    if bases.refs:
        heap.write(run, value.refs[0], BASES, bases)
    keywords = {key: expressions.evaluate(run, each) for key, each in keyword_nodes if key}
    run.state.variables[variable] = value
    if statements.run_block(run, block) is None:
        raise Unreachable
    del run.state.variables[variable]
    if facts.style == "enum":
        classes.make_enum_members(run, value, cls, site)
    _announce(run, value, cls, keywords, site)
    return value


def _announce(run: Run, value: Value, cls: str, keywords: dict[str, Value], site: int) -> None:
    for field, held in list(run.state.heap.get(value.refs[0], {}).items()):
        if any(ref.kind == INSTANCE for ref in held.refs):
            special_methods.call(run, held, "__set_name__", [value, constant(field)], site)
    if run.member(cls, "__init_subclass__", cls).facts.owner is not None:
        hook = present(members.unbound(run, value, cls, "__init_subclass__", cls))
        keywords.pop("metaclass", None)
        given = Arguments(site, [], keywords, receiver=value)
        merging.perhaps(run, lambda: calls.call(run, hook, given))
    if metaclass := run.cls(cls).facts.metaclass:
        _tell_metaclass(run, value, metaclass, site)


def _tell_metaclass(run: Run, value: Value, metaclass: str, site: int) -> None:
    """It may register the class. A large hook builds a framework's model, and is left out."""
    for name in ("__new__", "__init__"):
        unit = run.member(metaclass, name).facts.unit
        if unit is None or run.function(unit).unit.size > bounds.METACLASS_HOOK_SIZE:
            continue
        run.has_lost_a_key = True
        own = run.state.heap.get(value.refs[0], {})
        record = {(field,): held for field, held in own.items() if field[:1] != "["}
        namespace = heap.new(run, DICT, "dict", site, {**record, LENGTH: unknown()}, name)
        given = Arguments(site, [constant(short_name(value.refs[0].what)), unknown(), namespace])
        maker = shared.value_for(run, frozen.class_reference(metaclass))
        hook = shared.value_for(run, frozen.function_reference(unit))
        outer, run.constructed = run.constructed, value
        try:
            call = partial(calls.call, run, hook, given.on(maker if name == "__new__" else value))
            merging.perhaps(run, call)
        finally:
            run.constructed = outer
