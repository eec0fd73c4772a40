"""The pairs of ports that an interface keeps apart."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator
from typing import Literal

from flowlint.policy.drafts import Draft
from flowlint.policy.errors import quoted
from flowlint.policy.model import InterfaceDeclaration, Rule


def rules_of(interface: InterfaceDeclaration, draft: Draft) -> list[Rule]:
    """One rule for each pair. A pair that is written out keeps that kind under a pinned lattice."""
    name, counted = interface.name, (interface.implicit, interface.doubtful)
    rules = [Rule(s, t, name, "guarantee", *counted) for s, t, _ in interface.guarantee]
    rules += [Rule(s, t, name, "assumption", *counted) for s, t, _ in interface.assume]
    written = {(rule.source, rule.target) for rule in rules}
    for pinned in (
        _pinned(interface, draft, "can-flow", interface.outputs, ("guarantee", "property")),
        _pinned(interface, draft, "assume-can-flow", interface.inputs, ("assume",)),
    ):
        rules += [rule for rule in pinned if (rule.source, rule.target) not in written]
    return rules


def _pinned(
    interface: InterfaceDeclaration,
    draft: Draft,
    key: Literal["can-flow", "assume-can-flow"],
    targets: tuple[str, ...],
    must_keep: Iterable[str],
) -> Iterator[Rule]:
    if key not in draft.arrows:
        return
    steps: dict[str, list[str]] = {port: [] for port in interface.inputs + interface.outputs}
    for source, target, _ in draft.arrows[key]:
        steps[source].append(target)
    routes = {port: _routes_from(port, steps) for port in steps}
    for kept in must_keep:
        for source, target, _ in draft.arrows.get(kept, ()):
            if target in routes[source]:
                route = _route_to(target, routes[source])
                last = next(a for a in draft.arrows[key] if [a.source, a.target] == route[-2:])
                raise last.node.error(
                    f"`{key}` allows {quoted(' -> '.join(route))}, which breaks "
                    f"{quoted(f'{source} -/-> {target}')} in `{kept}` of interface "
                    f"{quoted(interface.name)}"
                )
    for source, reached in routes.items():
        for target in targets:
            if target not in reached:
                yield Rule(
                    source, target, interface.name, key, interface.implicit, interface.doubtful
                )


def _routes_from(start: str, steps: dict[str, list[str]]) -> dict[str, str | None]:
    """Each port that `start` reaches, with the port before it on a shortest route."""
    previous: dict[str, str | None] = {start: None}
    queue = deque([start])
    while queue:
        port = queue.popleft()
        for following in steps[port]:
            if following not in previous:
                previous[following] = port
                queue.append(following)
    return previous


def _route_to(end: str, previous: dict[str, str | None]) -> list[str]:
    route = [end]
    while (port := previous[route[-1]]) is not None:
        route.append(port)
    return route[::-1]
