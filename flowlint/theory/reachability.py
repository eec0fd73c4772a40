"""Which port may reach which, when components and an environment each keep their own rules.

Every port has one owner. A route is a chain of steps, each allowed by the owner of the port that
it enters, in which no two steps in a row have the same owner: an owner's flows are transitive, so
two of its steps would amount to one, which its rules must allow.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from flowlint.theory.bitsets import Numbering, lowest, members, union
from flowlint.theory.errors import TheoryError
from flowlint.theory.interfaces import Interface, Pair

# Looking for a rule that closes every route costs several searches for each step that is tried.
_STEPS_TRIED = 6
_ROUTES_REPAIRED_IN_FULL = 50


class Step(NamedTuple):
    """One link of a counterexample. `owner` names who allows it; None is the environment."""

    source: str
    target: str
    owner: str | None


class Repair(NamedTuple):
    """The rule `source -/-> targets`: a guarantee of `owner`, or an assumption if that is None.

    It closes the route that was shown. With `closes_all`, it is known to leave no other.
    """

    owner: str | None
    source: str
    targets: tuple[str, ...]
    closes_all: bool


def shared_outputs(parts: Sequence[Interface]) -> Iterator[tuple[str, Interface, Interface]]:
    """Each port that two parts both output, with those parts."""
    owners: dict[str, Interface] = {}
    for part in parts:
        for port in sorted(part.outputs):
            if port in owners:
                yield port, owners[port], part
            owners.setdefault(port, part)


class Network:
    """Parts, and an environment that owns all other ports and keeps the assumptions of `whole`.

    Searches take `into`, the ports that steps may enter. Leaving an owner's ports out of it
    leaves that owner's steps out.
    """

    def __init__(self, parts: Sequence[Interface], whole: Interface | None = None):
        for port, first, second in shared_outputs(parts):
            raise TheoryError(f"{first.name} and {second.name} both output {port}")
        listed = whole.ports if whole else frozenset()
        self.ports = ports = Numbering(listed.union(*(part.ports for part in parts)))
        self.everything = (1 << len(ports)) - 1
        self.outputs = ports.mask(port for part in parts for port in part.outputs)
        self.inputs = self.everything & ~self.outputs
        self._owner: list[str | None] = [None] * len(ports)
        self._siblings = [0] * len(ports)
        self._first = [0] * len(ports)  # where one step can lead from each port
        self._last = [0] * len(ports)  # where one step into each port can come from
        for part in parts:
            self._own(part.name, ports.mask(part.outputs), ports.mask(part.ports), part.guarantee)
        visible = ports.mask(listed) | self.inputs if whole else self.everything
        self._own(None, self.inputs, visible, whole.assume if whole else ())
        self._next = [a & ~b for a, b in zip(self._first, self._siblings, strict=True)]
        self._previous = [a & ~b for a, b in zip(self._last, self._siblings, strict=True)]
        self._repairs_left = _ROUTES_REPAIRED_IN_FULL

    def _own(self, name: str | None, owned: int, known: int, forbidden: Iterable[Pair]) -> None:
        for port in members(known):
            self._first[port] |= owned & ~(1 << port)
        for port in members(owned):
            self._owner[port], self._siblings[port] = name, owned
            self._last[port] = known & ~(1 << port)
        index = self.ports.index
        for source, target in forbidden:
            self._first[index[source]] &= ~(1 << index[target])
            self._last[index[target]] &= ~(1 << index[source])

    def _layers(self, start: int, into: int, ends: int = -1) -> Iterator[int]:
        """The ports that are first reached after one step, after two, and so on.

        It stops once all `ends` are reached, and the last layer may then hold only those.
        """
        unseen = into & ~(1 << start)
        layer = self._first[start] & unseen
        while layer:
            yield layer
            unseen &= ~layer
            ends &= unseen
            # Looking back from a few ends is cheaper than looking forward from a wide layer.
            few = ends.bit_count() < layer.bit_count()
            if few and all(self._previous[end] & layer for end in members(ends)):
                yield ends
                return
            layer = union(self._next, layer) & unseen

    def reached_from(self, start: int, into: int) -> int:
        return sum(self._layers(start, into))  # the layers are disjoint

    def _leading_to(self, ends: int, into: int) -> int:
        """`ends`, and the ports from which a route that has entered them can go on to one."""
        found = layer = ends & into
        while layer:
            layer = union(self._previous, layer) & into & ~found
            found |= layer
        return found

    def reaching(self, end: int, into: int) -> int:
        return union(self._last, self._leading_to(1 << end, into))

    def routes(self, pairs: Iterable[Pair], into: int) -> Iterator[list[int]]:
        """A shortest route for each of the pairs that has one."""
        index = self.ports.index
        wanted: dict[int, int] = {}
        every_end = 0
        for source, target in pairs:
            wanted[index[source]] = wanted.get(index[source], 0) | 1 << index[target]
            every_end |= 1 << index[target]
        into = self._leading_to(every_end, into)
        for start, ends in sorted(wanted.items()):
            behind: list[int] = []
            for layer in self._layers(start, into, ends):
                for end in members(layer & ends):
                    route = [end]
                    for earlier in reversed(behind):
                        route.append(lowest(earlier & self._previous[route[-1]]))
                    yield [start, *reversed(route)]
                behind.append(layer)

    def steps(self, route: Sequence[int]) -> tuple[Step, ...]:
        names = self.ports.names
        return tuple(Step(names[p], names[q], self._owner[q]) for p, q in pairwise(route))

    def repair(self, route: Sequence[int], into: int) -> Repair:
        """A rule against one step of the route, if possible one that leaves no other route.

        Steps of the environment are tried first: an assumption takes nothing away from what the
        components were built to do.
        """
        links = sorted(pairwise(route), key=lambda link: self._owner[link[1]] is not None)
        names = self.ports.names
        if self._repairs_left:
            self._repairs_left -= 1
            start, end = route[0], route[-1]
            for source, target in links[:_STEPS_TRIED]:
                onward = self._leading_to(1 << end, into & ~(1 << start | 1 << source))
                cut = self._first[source] & self._siblings[target] & onward
                if not self._survives(start, end, into, source, cut):
                    return Repair(self._owner[target], names[source], self.ports.named(cut), True)
        source, target = links[0]
        return Repair(self._owner[target], names[source], (names[target],), False)

    def _survives(self, start: int, end: int, into: int, source: int, cut: int) -> bool:
        """Whether a route is left once `source` may no longer step into `cut`."""
        kept = self._first[source], self._next[source]
        self._first[source] &= ~cut
        self._next[source] &= ~cut
        survives = any(layer >> end & 1 for layer in self._layers(start, into, 1 << end))
        self._first[source], self._next[source] = kept
        return survives


def may_reach(
    parts: Sequence[Interface], source: str, target: str, *, within: Interface | None = None
) -> tuple[Step, ...] | None:
    """A shortest chain of steps by which `source` may reach `target`, or None if there is none.

    The parts act alone, unless `within` gives the interface whose environment joins them.
    """
    network = Network(parts, within)
    for port in (source, target):
        if port not in network.ports.index:
            raise TheoryError(f"{port} is not a port")
    if source == target:
        return ()
    into = network.everything if within else network.outputs
    return next(map(network.steps, network.routes([(source, target)], into)), None)
