"""`for` and `while`: unrolled while that is exact and cheap, then run until nothing changes."""

from __future__ import annotations

import itertools
from collections.abc import Callable
from functools import partial
from typing import Any

from flowlint.analysis import bounds
from flowlint.analysis.domain import traces
from flowlint.analysis.domain.values import (
    CURSOR,
    ITERATOR,
    NOTHING,
    TUPLE,
    Value,
    constant_of,
    derived,
    mix,
    uncertain,
    with_refs,
)
from flowlint.analysis.interpreter import (
    assignments,
    checks,
    expressions,
    heap,
    idioms,
    itemwise,
    iteration,
    laziness,
    merging,
    statements,
    truth,
)
from flowlint.analysis.interpreter.run import Arrivals, Run, Settling, State, Unreachable
from flowlint.source import ir


class _Loop:
    def __init__(self, run: Run, node: ir.Node, block: ir.Block) -> None:
        self.run = run
        self.node = node
        self.block = block
        self.site = node[-1]
        self.region = merging.Region(run)
        self.breaks: Arrivals = []
        self.passes = 0

    def can_unroll(self) -> bool:
        return self.passes < bounds.UNROLLED_PASSES and self.run.operations < self.run.fuel

    def one_pass(
        self, state: State, begin: Callable[[], None] | None, unrolled: bool
    ) -> State | None:
        run, frame = self.run, self.run.frame
        run.state = state
        region = merging.Region(run)
        continues: Arrivals = []
        outer = frame.breaks, frame.continues, frame.context
        frame.breaks, frame.continues = self.breaks, continues
        if unrolled:
            self.passes += 1
            frame.context = run.subcontext(self.site, self.passes)
        try:
            if begin is not None:
                begin()
            end = statements.run_block(run, self.block)
        except Unreachable:
            end = None
        finally:
            frame.breaks, frame.continues, frame.context = outer
        end = merging.merge(run, end, merging.meet_states(run, continues))
        condition = region.condition(continues)
        if end is not None:
            end.condition = condition
        return end

    def settle(self, head: State, one_pass: Callable[[State], State | None]) -> State:
        run = self.run
        function = run.frame.function
        carried = function.carried.get(self.site)
        if carried is None:
            carried = function.carried[self.site] = _carried(self.node)

        def grows() -> bool:
            end = one_pass(head.copy())
            grew = end is not None and merging.merge_into_loop(run, head, end, carried.__contains__)
            return grew and (run.atoms.any or run.precise)

        if not run.atoms.any and not run.precise:  # one pass will do, if it relies on no constant
            for name in sorted(carried.intersection(head.variables)):
                head.variables[name] = uncertain(head.variables[name])

        outer = run.settling
        if outer is not None:
            if self.site in outer.heads:
                merging.merge_into_loop(run, head, outer.heads[self.site], carried.__contains__)
            outer.has_grown |= grows()
            outer.heads[self.site] = head.copy()
            return head
        most = bounds.PASSES_WHEN_SPARING if run.is_sparing else bounds.PASSES_IN_COSTLY_CODE
        settling = Settling()
        run.settling = None if run.precise else settling
        try:
            for count in itertools.count(1):
                settling.has_grown, spreadings = False, run.spreadings
                if not grows() and not settling.has_grown:
                    break
                is_idle = run.is_sparing and count > 1 and spreadings == run.spreadings
                is_long = run.is_sparing and run.searched > bounds.SEARCHES_WHEN_SPARING
                if (count >= most or is_idle or is_long) and run.is_costly:
                    break
        finally:
            run.settling = None
        return head

    def finish(self, exhausted: State | None, otherwise: ir.Block) -> None:
        run = self.run
        if exhausted is not None and otherwise:
            run.state = exhausted
            exhausted.condition = mix(
                self.region.before, _decided_by(run, self.region, self.breaks)
            )
            exhausted = statements.run_block(run, otherwise)
        merged = merging.merge(run, exhausted, merging.meet_states(run, self.breaks))
        self.region.leave(merged, self.breaks)


def _decided_by(run: Run, region: merging.Region, breaks: Arrivals) -> Value:
    """An `else` block runs unless a jump leaves the loop, however long the loop is."""
    condition = region.condition()
    for state, _ in breaks:
        condition = mix(condition, state.condition)
    return condition


def run_while(run: Run, node: ir.Node) -> None:
    _, test, block, otherwise, site = node
    loop = _Loop(run, node, block)
    state: State | None = run.state
    exhausted = None
    while state is not None and exhausted is None and test[0] != ir.CONSTANT and loop.can_unroll():
        run.state = state
        state, exhausted = truth.branch(run, test, site)
        if state is not None:
            state = loop.one_pass(state, None, True)

    def one_pass(head: State) -> State | None:
        run.state = head
        inside, _ = truth.branch(run, test, site)
        return inside and loop.one_pass(inside, None, False)

    if state is not None:
        head = loop.settle(state, one_pass)
        run.state = head.copy()
        last = truth.branch(run, test, site)[1]
        if last is None and not loop.breaks:
            run.abandoned.append((head, NOTHING))
        exhausted = merging.merge(run, exhausted, last)
    loop.finish(exhausted, otherwise)


def _is_one_step_for_each_sign(block: ir.Block, items: list[Value]) -> bool:
    """As in a loop that replaces each dangerous character, which even a quick run unrolls."""
    texts = [constant_of(each) for each in items]
    are_signs = all(type(each) is str and not each.isalnum() and len(each) <= 3 for each in texts)
    return are_signs and len(block) == 1 and block[0][0] == ir.ASSIGN


def run_for(run: Run, node: ir.Node) -> None:
    _, target, expression, block, otherwise, site = node
    iterable = iteration.unwrapped(run, expressions.evaluate(run, expression), site)
    found = iteration.elements_of_unwrapped(run, iterable, site)
    laziness.stop_early(run, iterable, NOTHING, site)
    loop = _Loop(run, node, block)
    state: State | None = run.state
    is_live = any(ref.kind != TUPLE and ref in run.resumptions for ref in iterable.refs)
    remaining = found.listed
    if remaining is not None and len(remaining) <= bounds.UNROLLED_PASSES:
        remaining = list(remaining)
        contents = laziness.contents(run, iterable.refs)
        is_brief = run.atoms.any and _is_one_step_for_each_sign(block, remaining)
        while state is not None and remaining and (is_brief or loop.can_unroll()):
            item = remaining.pop(0)
            run.state = state
            for ref in iterable.refs:
                if ref.kind == ITERATOR:  # how far it gets is told by what is left in it
                    heap.write(run, ref, CURSOR, derived(heap.read(run, ref, CURSOR)))
            seen = state.heap.copy() if is_live else {}
            state = loop.one_pass(state, lambda: assignments.assign(run, target, item), True)  # noqa: B023
            if state is not None:
                run.state = state
                if is_live and (
                    state.condition.bits or laziness.may_be_seen_differently(seen, state)
                ):
                    iteration.resume(run, iterable, site)
                state = run.state
                if contents != laziness.contents(run, iterable.refs):
                    remaining = None
    if state is None or remaining == []:
        loop.finish(state, otherwise)
        return
    is_first = not loop.passes
    earned = checks.ALL_MARKS if is_first and target[0] == ir.NAME and "$" not in target[1] else 0
    # What the body adds to the iterable is gone through as well.
    may_grow = is_live or any(ref.kind in iteration.GROWING for ref in iterable.refs)

    def begin(item: Value) -> None:
        assignments.assign(run, target, item)
        if run.atoms.unread:
            idioms.doubt_if_chosen_by_key(run, node)

    def one_pass(head: State) -> State | None:
        nonlocal found, is_first, earned
        run.state = head
        if may_grow and not is_first:
            try:
                found = iteration.elements_of_unwrapped(run, iterable, site)
            except Unreachable:
                return None
        is_first = False
        if not found.each.refs and found.listed is not None:
            return None
        each = found.each if found.each.refs else heap.opaque(run, found.each, site)
        decided = run.controlling(found.extent, run.step(traces.BRANCH, site))
        run.state.condition = mix(run.state.condition, decided)
        start, ends = run.state, None
        kinds = _kinds_of_item(run, target, iteration.another(each))
        for item in kinds:
            before = start if item is kinds[-1] else start.copy()
            end = loop.one_pass(before, partial(begin, item), False)
            if end is not None:
                earned &= end.shown.get(item, 0)
            ends = merging.merge(run, ends, end)
        return ends

    decided = run.controlling(found.extent, run.step(traces.BRANCH, site))
    state.condition = mix(state.condition, decided)
    state = loop.settle(state, one_pass)
    if earned > 0:
        run.state = state
        shown = itemwise.for_each(run, iterable, target[1], earned)
        state.shown = checks.both(state.shown, shown)
    loop.finish(state, otherwise)


def _kinds_of_item(run: Run, target: ir.Node, item: Value) -> list[Value]:
    """Pairs that were made apart get a pass each, so that a key stays with its value."""
    are_pairs = target[0] == ir.UNPACK and all(ref.kind == TUPLE for ref in item.refs)
    is_affordable = run.operations < run.fuel and len(item.refs) <= bounds.ENTRIES_APART + 1
    if not (are_pairs and is_affordable and run.atoms.any) or run.implicit:
        return [item]
    return [iteration.another(with_refs(item, (ref,))) for ref in item.refs]


def _carried(loop: ir.Node) -> frozenset[str]:
    """The variables that a pass may read before it has written them."""
    read: set[str] = set()
    if loop[0] == ir.WHILE:
        _scan(loop[1], set(), read)
        _scan_block(loop[2], set(), read)
    else:
        written: set[str] = set()
        _scan_target(loop[1], written, read)
        _scan_block(loop[3], written, read)
    return frozenset(read)


def _scan_block(block: ir.Block, written: set[str], read: set[str]) -> None:
    for node in block:
        if node[0] == ir.ASSIGN:
            _scan(node[2], written, read)
            for target in node[1]:
                _scan_target(target, written, read)
        elif node[0] == ir.IF:
            for test, arm, _ in node[1]:
                _scan(test, written, read)
                _scan_block(arm, set(written), read)
            _scan_block(node[2], set(written), read)
        elif node[0] == ir.FOR:
            _scan(node[2], written, read)
            inner = set(written)
            _scan_target(node[1], inner, read)
            _scan_block(node[3], inner, read)
            _scan_block(node[4], set(written), read)
        else:
            _scan(node, written, read)


def _scan_target(target: ir.Node, written: set[str], read: set[str]) -> None:
    if target[0] == ir.NAME:
        written.add(target[1])
    elif target[0] == ir.UNPACK:
        for part in target[1]:
            _scan_target(part, written, read)
    else:
        _scan(target, written, read)


def _scan(node: tuple[Any, ...], written: set[str], read: set[str]) -> None:
    if len(node) == 3 and node[0] == ir.NAME and type(node[1]) is str:
        if node[1] not in written:
            read.add(node[1])
        return
    for part in node:
        if type(part) is tuple:
            _scan(part, written, read)
