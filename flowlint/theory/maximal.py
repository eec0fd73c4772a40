"""The search for the maximal flow relations that avoid some forbidden pairs.

A relation is maximal when each pair (p, q) that it lacks has a witness: a forbidden pair (a, b)
where a flows to p and q flows to b, so that adding (p, q) would let a reach b. The search takes an
open pair and either adds it, or leaves it out and owes a witness for it. The two branches share no
result, so nothing is listed twice. Debts are paid first: once there are none, adding pairs until
none fits is sure to end in a result.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from flowlint.theory.bitsets import lowest, members, transpose, union
from flowlint.theory.errors import LimitReached

Link = tuple[int, int]


class _State(NamedTuple):
    """A transitive relation so far. States share their lists, and never change one."""

    above: list[int]
    below: list[int]
    banned: list[int]  # what a port must not reach, for its own sake or that of a port below it
    debts: tuple[Link, ...] = ()
    settled: int = 0  # the targets before this one have no open pair left

    def adding(self, source: int, target: int) -> _State:
        above, below, banned = self.above.copy(), self.below.copy(), self.banned.copy()
        for port in members(self.below[source] & ~self.below[target]):
            above[port] |= self.above[target]
        for port in members(self.above[target] & ~self.above[source]):
            below[port] |= self.below[source]
            banned[port] |= self.banned[source]
        return self._replace(above=above, below=below, banned=banned)

    def leaving_out(self, source: int, target: int) -> _State:
        banned = self.banned.copy()
        for port in members(self.above[source]):
            banned[port] |= 1 << target
        return self._replace(banned=banned, debts=(*self.debts, (source, target)))


class _Search:
    def __init__(self, targets: int, forbidden: Sequence[int]):
        self._targets = targets
        self._forbidden = forbidden
        self._sources = [port for port, row in enumerate(forbidden) if row]

    def run(self, start: Sequence[int], max_steps: int | None) -> Iterator[list[int]]:
        below = transpose(start, len(start))
        first = _State(list(start), below, [union(self._forbidden, row) for row in below])
        if any(row & ban for row, ban in zip(start, self._forbidden, strict=True)):
            return
        pending: list[tuple[_State, Link | None]] = [(first, None)]
        steps = 0
        while pending:
            state, link = pending.pop()
            if link:
                state = state.leaving_out(*link)
            while True:
                steps += 1 + len(state.debts)
                if max_steps is not None and steps > max_steps:
                    raise LimitReached(f"the search took more than {max_steps:,} steps")
                state = state._replace(debts=self._unpaid(state))
                if state.debts:
                    link = self._payment(state)
                elif link := self._open_pair(state):
                    state = state._replace(settled=link[0])
                else:
                    yield self._filled(state)
                if link is None:
                    break
                pending.append((state, link))
                state = state.adding(*link)

    def _may_reach(self, state: _State, port: int) -> int:
        return self._targets & ~union(state.below, state.banned[port])

    def _open_pair(self, state: _State) -> Link | None:
        for port in members(self._targets >> state.settled << state.settled):
            if choices := self._may_reach(state, port) & ~state.above[port]:
                return port, lowest(choices)
        return None

    def _filled(self, state: _State) -> list[int]:
        """Once the targets are ordered, each other port has one best choice: all it may reach."""
        return [
            row if self._targets >> port & 1 else row | self._may_reach(state, port)
            for port, row in enumerate(state.above)
        ]

    def _unpaid(self, state: _State) -> tuple[Link, ...]:
        return tuple(
            (source, target)
            for source, target in state.debts
            if not union(self._forbidden, state.below[source]) & state.above[target]
        )

    def _payment(self, state: _State) -> Link | None:
        """A pair towards a witness for the debt with the fewest, or None if some debt has none."""
        options = []
        for source, target in state.debts:
            ends = self._may_reach(state, target)
            is_target = self._targets >> source & 1
            count, link = 0, None
            for port in self._sources:
                if not (witnesses := self._forbidden[port] & ends):
                    continue
                if state.below[source] >> port & 1:
                    link = target, lowest(witnesses)
                elif is_target and not state.banned[port] & state.above[source]:
                    link = link or (port, source)
                else:
                    continue
                count += witnesses.bit_count()
            if link is None:
                return None
            options.append((count, link))
        return min(options)[1]


def maximal_rows(
    targets: int, forbidden: Sequence[int], start: Sequence[int], max_steps: int | None
) -> Iterator[list[int]]:
    """Each maximal preorder that holds the preorder `start`, avoids `forbidden`, and only leads
    into `targets`. All three relations are rows of successors."""
    return _Search(targets, forbidden).run(start, max_steps)
