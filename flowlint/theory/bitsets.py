"""Sets of ports or labels as integers, one bit for each member."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence


def members(mask: int) -> Iterator[int]:
    """The positions of the set bits, in rising order."""
    while mask:
        bit = mask & -mask
        yield bit.bit_length() - 1
        mask ^= bit


def lowest(mask: int) -> int:
    return (mask & -mask).bit_length() - 1


def union(rows: Sequence[int], mask: int) -> int:
    """The union of the rows that `mask` picks."""
    result = 0
    while mask:
        position = mask.bit_length() - 1
        result |= rows[position]
        mask ^= 1 << position
    return result


def transpose(rows: Sequence[int], width: int) -> list[int]:
    columns = [0] * width
    for position, row in enumerate(rows):
        bit = 1 << position
        for column in members(row):
            columns[column] |= bit
    return columns


def close(rows: Sequence[int]) -> list[int]:
    """The reflexive and transitive closure of a relation given as rows of successors."""
    closed = []
    for position in range(len(rows)):
        reached = frontier = 1 << position
        while frontier:
            frontier = union(rows, frontier) & ~reached
            reached |= frontier
        closed.append(reached)
    return closed


class Numbering:
    """Gives names their bits, in sorted order so that no result depends on the hash seed."""

    def __init__(self, names: Iterable[str]):
        self.names = tuple(sorted(set(names)))
        self.index = {name: position for position, name in enumerate(self.names)}

    def __len__(self) -> int:
        return len(self.names)

    def mask(self, names: Iterable[str]) -> int:
        result = 0
        for name in names:
            result |= 1 << self.index[name]
        return result

    def named(self, mask: int) -> tuple[str, ...]:
        return tuple(self.names[position] for position in members(mask))

    def rows(self, pairs: Iterable[tuple[str, str]]) -> list[int]:
        rows = [0] * len(self.names)
        for source, target in pairs:
            rows[self.index[source]] |= 1 << self.index[target]
        return rows

    def pairs(self, rows: Sequence[int]) -> frozenset[tuple[str, str]]:
        return frozenset(
            (source, target)
            for source, row in zip(self.names, rows, strict=True)
            for target in self.named(row)
        )
