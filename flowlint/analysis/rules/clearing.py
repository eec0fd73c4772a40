"""Declassifiers as marks on labels.

A declassifier has done its work on a label once the label has all of the marks that it needs.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import reduce
from operator import or_

from flowlint.analysis.rules.patterns import fits_text
from flowlint.policy.model import Declassifier

# The marks that the analysis gives by itself. The policy's follow them.
SHOWN_CONSTANT = 1  # the value was shown to equal a constant
SMEARED = 2  # merging at a bound has spread the label over one of the project's objects
BLURRED = 4  # the label has come out of one coarse summary; a second one smears it
STORED = 8  # the label was read from an object that the whole project shares
TOGETHER = 16  # only in what a value stands for: earning any of those marks earns them all
UNREAD = 32  # the label of a place that the code has not read by name, as in a whole record
READ = 64  # the code has now read the place, which gives a label that replaces an UNREAD one
GATHERED = 128  # the label was on a named part of an object, and now stands for all of it
PICKED = 256  # a named part has been read from something that had the label as a whole
DOUBTFUL = 512  # the one and then the other, so it may well have been a different part
SHOWN_EMPTY = 1024  # only in what tests have shown: the value was false
BEFOREHAND = 2048  # only while marks are given: a test earned them before the value was made
OWN_MARKS = 2 * BEFOREHAND - 1

CLOSED_SCRIPT = re.compile("<script.*?</script>", re.DOTALL)
_QUOTED = re.compile("'[^']*'|\"[^\"]*\"")
# A quote that closes one from an earlier piece, and all before a `$(`, inside which none is open.
_CLOSING = re.compile(r"^['\"](?=[ >);])|^.*\$\((?=[^)]*$)")


class Clearing:
    def __init__(self, declassifiers: Sequence[Declassifier]) -> None:
        self._next = OWN_MARKS + 1
        self.substrings: dict[str, int] = {}
        self.own_marks: list[int] = []
        self.after_marks: list[int] = []
        self.spoiling_marks: list[int] = []
        self._spoilers: list[tuple[int, int]] = []  # a mark, and those that come too late after it
        self.undoing_marks: list[int] = []
        self.arrival_marks: list[int] = []  # of a value that is given to one of the `at` calls
        self.undoing = 0  # all of those
        self._reversals: dict[tuple[str, ...], tuple[int, int]] = {}  # a mark, and those it ends
        self._positions: dict[tuple[str, ...], int] = {}  # by the patterns for the text before
        self._awaited: list[tuple[int, int]] = []  # marks, and that of the position that they need
        self._bad_positions: dict[tuple[str, ...], int] = {}
        self._needs: list[tuple[int, Declassifier]] = []
        self._minor: list[tuple[int, Declassifier]] = []
        self._bearing: list[tuple[int, Declassifier]] = []  # all the marks that each one heeds
        self._undoes: list[tuple[int, int]] = []
        self.total = 0  # marks that clear every label for every port
        self.tests = 0  # the marks of `known`
        self.guards = 0  # the marks of `guard` and `ensures`
        self.absences = 0  # the marks of all substrings
        self._met: dict[int, list[Declassifier]] = {}  # by the marks that satisfy them
        self._implied: dict[int, int] = {}
        for each in declassifiers:
            own = 0 if each.kind == "without" else self._new_mark()
            for text in each.substrings:
                if text not in self.substrings:
                    self.substrings[text] = self._new_mark()
                own |= self.substrings[text]
                self.absences |= own
            after = self._new_mark() if each.after else 0
            if each.kind == "known":
                self.tests |= own
            elif each.kind in ("guard", "ensures"):
                self.guards |= own
            self.own_marks.append(own)
            self.after_marks.append(after)
            spoiling = self._new_mark() if each.not_after else 0
            self.spoiling_marks.append(spoiling)
            self._spoilers += [(spoiling, own)] if spoiling else []
            calls = tuple(selector.text for selector in each.undone_by)
            undone = own | after if each.is_minor else own
            self.undoing_marks.append(self._undoing_mark(calls, undone) if calls else 0)
            self.arrival_marks.append(self._new_mark() if each.at else 0)
            if each.following:
                if each.following not in self._positions:
                    self._positions[each.following] = self._new_mark()
                self._awaited.append((own, self._positions[each.following]))
            if each.not_following:
                self._bad_positions[each.not_following] = self._undoing_mark(
                    each.not_following, own
                )
            need = own | after | self.arrival_marks[-1] | self._positions.get(each.following, 0)
            (self._minor if each.is_minor else self._needs).append((need, each))
            self._bearing.append((need | spoiling, each))
            if after:
                self._undoes.append((after, own))
            elif each.sources is None and each.targets is None and own.bit_count() == 1:
                self.total |= 0 if each.following or each.not_after or each.is_minor else own
        for _, ended in self._reversals.values():
            self.total &= ~ended

    def _new_mark(self) -> int:
        self._next <<= 1
        return self._next >> 1

    def _undoing_mark(self, cause: tuple[str, ...], own: int) -> int:
        mark, ended = self._reversals.get(cause) or (self._new_mark(), 0)
        self._reversals[cause] = mark, ended | own
        self.undoing |= mark
        return mark

    def of_position(self, before: str) -> int:
        """The marks of a value that is put into a string after this text."""
        before = _CLOSING.sub("", CLOSED_SCRIPT.sub("", before))
        before = _QUOTED.sub("", before[:-1]) + before[-1:]  # so that only an open quote is left
        positions = (*self._positions.items(), *self._bad_positions.items())
        return sum(mark for patterns, mark in positions if fits_text(patterns, before))

    def positions_awaited(self, marks: int) -> int:
        return reduce(or_, [position for own, position in self._awaited if marks & own == own], 0)

    def bearing_on(self, source: str) -> int:
        """The marks that can ever make a difference to that port's label."""
        marks = OWN_MARKS
        for heeded, each in self._bearing:
            marks |= heeded if each.sources is None or source in each.sources else 0
        return marks

    def lasting(self, marks: int) -> int:
        """Those that no later call can take away."""
        for _, ended in self._reversals.values():
            marks &= ~ended
        return marks

    def combined(self, earlier: int, later: int) -> int:
        for mark, ended in self._reversals.values() if later & self.undoing else ():
            if later & mark:
                earlier &= ~ended
        later = later ^ BEFOREHAND if later & BEFOREHAND else self.unspoilt(later, earlier)
        for after, own in self._undoes:
            if later & after and not earlier & after:
                earlier &= ~own  # a check only counts if it comes after that call
        marks = earlier | later | (SMEARED if earlier & later & BLURRED else 0)
        if earlier & GATHERED and later & PICKED:
            marks |= DOUBTFUL
        return marks | BLURRED if marks & SMEARED else marks

    def unspoilt(self, earned: int, had: int) -> int:
        """The earned marks, less those of checks that come too late after one of these calls."""
        for mark, own in self._spoilers:
            if had & mark:
                earned &= ~own
        return earned

    def in_time(self, earned: int, had: int) -> int:
        """The earned marks, less those of checks that need a call which the value has not had."""
        for after, own in self._undoes:
            if not (had | earned) & after:
                earned &= ~own
        return earned

    def checks_after(self, marks: int) -> int:
        """The marks of the `after` calls among these, with those of the checks that need them."""
        spoilt = reduce(or_, [own for _, own in self._spoilers], 0)
        return sum(after | own for after, own in self._undoes if marks & after and not own & spoilt)

    def absent(self, text: str) -> int:
        """The marks of a string that does not hold this text."""
        return sum(mark for each, mark in self.substrings.items() if text and text in each)

    def implied(self, marks: int) -> int:
        """These, and the marks that can clear no more than these already do."""
        if marks not in self._implied:
            met = [e for e in self._met_by(marks) if not (e.not_after or e.not_following)]
            weaker = others = 0
            for need, each in self._needs:
                if any(_covers(other, each) for other in met):
                    weaker |= need
                else:
                    others |= need
            self._implied[marks] = marks | weaker & ~others
        return self._implied[marks]

    def clears(self, marks: int, source: str, target: str | None) -> bool:
        """With no target, whether the label is gone for every port."""
        return any(_is_between(each, source, target) for each in self._met_by(marks))

    def makes_minor(self, marks: int, source: str, target: str) -> bool:
        met = (each for need, each in self._minor if marks & need == need)
        return any(_is_between(each, source, target) for each in met)

    def _met_by(self, marks: int) -> list[Declassifier]:
        if marks not in self._met:
            self._met[marks] = [each for need, each in self._needs if marks & need == need]
        return self._met[marks]


def _is_between(declassifier: Declassifier, source: str, target: str | None) -> bool:
    sources, targets = declassifier.sources, declassifier.targets
    return (sources is None or source in sources) and (targets is None or target in targets)


def _covers(wider: Declassifier, other: Declassifier) -> bool:
    scopes = (wider.sources, other.sources), (wider.targets, other.targets)
    return all(wide is None or (own is not None and own <= wide) for wide, own in scopes)
