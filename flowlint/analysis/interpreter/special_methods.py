"""Calls the special methods that the project's classes define."""

from __future__ import annotations

from collections.abc import Callable

from flowlint.analysis.domain.values import (
    INSTANCE,
    PLACE,
    Obj,
    Value,
    with_refs,
)
from flowlint.analysis.interpreter import merging, methods
from flowlint.analysis.interpreter.arguments import Arguments
from flowlint.analysis.interpreter.run import Run


def defines(run: Run, obj: Obj, name: str) -> bool:
    if obj.kind == INSTANCE:
        return run.member(obj.what, name).facts.owner is not None
    return any(
        view.kind == INSTANCE and run.member(view.what, name).facts.owner is not None
        for view in obj.views or ()
    )


def call(
    run: Run,
    value: Value,
    name: str,
    arguments: list[Value],
    site: int,
    otherwise: Callable[[Value], Value] | None = None,
) -> Value | None:
    """None if the value has no such method. `otherwise` takes the objects that have none."""
    for ref in value.refs:
        if ref.kind == INSTANCE or ref.views:
            break
    else:
        return None
    owners = tuple([ref for ref in value.refs if defines(run, ref, name)])
    if not owners:
        return None
    others = tuple([ref for ref in value.refs if ref not in owners])
    given = Arguments(site, arguments)
    options = [lambda: methods.call_method(run, with_refs(value, owners), name, given)]
    if otherwise is not None and any(ref.kind != PLACE for ref in others):
        options.append(lambda: otherwise(with_refs(value, others)))
    return merging.alternatives(run, value, options)
