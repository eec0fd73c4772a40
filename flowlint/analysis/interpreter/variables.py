"""Reading and writing variables: local, captured and module-level."""

from __future__ import annotations

from flowlint.analysis.domain import frozen, traces
from flowlint.analysis.domain.values import (
    MISSING,
    NOTHING,
    OUTSIDE,
    PLACE,
    VALUE,
    Obj,
    Value,
    derived,
    join,
    mix,
    noted,
    present,
    stateless,
    union,
    with_refs,
)
from flowlint.analysis.interpreter import declassifying, heap, ports, shared
from flowlint.analysis.interpreter.run import Run
from flowlint.analysis.interpreter.world import GlobalInfo
from flowlint.analysis.rules.rulebook import VARIABLE_PREFIX
from flowlint.source import ir


def load(run: Run, node: ir.Node) -> Value:
    name = node[1]
    state = run.state
    value = state.variables.get(name)
    if value is None:
        frame = run.frame
        if name in frame.cells:
            value = heap.load(run, frame.cells[name], VALUE)
            if not value.refs:
                value = heap.opaque(run, value, node[2], name)
        elif name in frame.function.unit.local_names:
            return NOTHING
        else:
            return load_global(run, frame.function.module, name, node[2])
    return declassifying.narrowed(run, value, state.shown) if state.shown else value


def load_global(run: Run, module: str, name: str, site: int) -> Value:
    value = run.fixed_globals.get((module, name))
    if value is None:
        info = run.ask(("global_name", module, name))
        value = read(run, info, name, site, module)
        if not info.facts.variables and len(value.refs) == 1 and not value.bits:
            run.fixed_globals[module, name] = value
    return value


def _cell(run: Run, module: str, name: str) -> Obj:
    return shared.object_for(run, frozen.cell_reference(("variable", module, name)))


def read(run: Run, info: GlobalInfo, name: str, site: int, home: str | None) -> Value:
    """A module-level name. Variables of modules other than `home` were imported from there."""
    facts = info.facts
    value = NOTHING
    for reference in facts.references:
        value = join(value, outside_or_code(run, reference, site))
    for module, variable in facts.variables:
        cell = _cell(run, module, variable)
        value = join(value, present(heap.read(run, cell, VALUE)))
        if module != home and cell in run.state.heap:  # the import may have come before the write
            value = join(value, present(heap.initial(run, cell, VALUE)))
    if not value.refs:
        value = heap.opaque(run, value, site, name)
    for fork in facts.forks if run.implicit else ():
        value = mix(value, heap.read(run, _cell(run, *fork), VALUE))
    stored = value
    if facts.marked or not info.matches.is_empty:
        variable = facts.variables[0][1] if facts.variables else name
        value = ports.read_named(run, value, info.matches, facts.marked, variable, site)
    if facts.is_recorded and facts.variables and heap.objects(value):
        tag = stateless(PLACE, ("port", VARIABLE_PREFIX + ":".join(facts.variables[-1]), None))
        value = with_refs(value, union(value.refs, (tag,)))
    if value.bits and (value is not stored or facts.references):
        token = facts.references or (facts.variables, stored.token or stored)
        value = Value(value.bits, value.refs, None, value, None, token, value.checks)
    return declassifying.narrowed(run, value, run.state.shown) if run.state.shown else value


def outside_or_code(run: Run, reference: frozen.Reference, site: int) -> Value:
    value = shared.value_for(run, reference)
    if reference[0] == OUTSIDE:
        matches = run.world.outside.match(reference[1])
        if matches.name:
            return ports.read_named(run, value, matches, (), reference[1].rpartition(".")[2], site)
    return value


def store(run: Run, name: str, value: Value, site: int) -> None:
    frame = run.frame
    function = frame.function
    if value.bits and site >= 0 and name[0] != "$":
        value = noted(value, (traces.ASSIGN, frame.unit, site, name))
    if function.marked_variables and name in function.marked_variables:
        value = through_marked(run, name, value, site)
    if name in function.unit.local_names:
        run.state.variables[name] = value
    elif name in frame.cells:
        heap.store(run, frame.cells[name], VALUE, value, site)
    else:
        store_global(run, function.module, name, value, site)


def through_marked(run: Run, name: str, value: Value, site: int) -> Value:
    """Writes to a local variable that is a port, and gives what is then read from it."""
    pool = f"{run.frame.unit}.{name}"
    marked = run.frame.function.marked_variables[name]
    for port in marked:
        ports.write_variable(run, port, pool, value, site)
    for port in marked:
        value = ports.read_variable(run, value, port, pool, site)
    return value


def store_global(run: Run, module: str, name: str, value: Value, site: int) -> None:
    info: GlobalInfo = run.ask(("global_name", module, name))
    facts = info.facts
    if facts.marked or info.matches.name:
        ports.write_named(run, value, info.matches, facts.marked, name, site)
    if facts.is_recorded or run.rules.every_port:
        ports.write(run, f"{VARIABLE_PREFIX}{module}:{name}", value, site)
    if (module, name) in facts.variables:
        heap.write(run, _cell(run, module, name), VALUE, mix(value, _deciding(run)))


def _deciding(run: Run) -> Value:
    """A quick run logs each write as it happens, before paths have met."""
    return NOTHING if run.precise else run.state.condition


def is_fixed(run: Run, name: str) -> bool:
    """Whether a definition of this name need not be stored, because its binding says it all."""
    function = run.frame.function
    if function.unit.role != "module" or name in function.unit.local_names:
        return False
    return bool(run.ask(("is_static", function.module, name)))


def note_choice(run: Run, name: str) -> None:
    """A name that several imports bind keeps the labels that decided which of them ran."""
    variable = (run.frame.function.module, name)
    if run.state.condition.bits and variable in run.ask(("global_name", *variable)).facts.forks:
        heap.add(run, _cell(run, *variable), VALUE, derived(run.state.condition))


def delete(run: Run, name: str, site: int) -> None:
    frame = run.frame
    if name in frame.function.unit.local_names:
        run.state.variables.pop(name, None)
    elif name in frame.cells:
        heap.store(run, frame.cells[name], VALUE, MISSING, site)
    else:
        heap.write(run, _cell(run, frame.function.module, name), VALUE, MISSING)
