"""What the policy and the models say about one name."""

from __future__ import annotations

from functools import cached_property
from typing import Any, NamedTuple

from flowlint.analysis.rules.clearing import GATHERED
from flowlint.policy.model import CallModel, Declassifier, NameModel, Place, Selector


class PortPlace(NamedTuple):
    port: str
    place: Place

    @property
    def marks(self) -> int:
        """Of what is read there."""
        return GATHERED if self.place.is_whole else 0


class Clearer(NamedTuple):
    selector: Selector
    mark: int
    declassifier: Declassifier


_NONE: list[Any] = []  # shared by all that matches nothing in some role, and never changed


class Matches:
    """Everything in the policy that applies to one thing, which may have several names."""

    def __init__(self, names: tuple[str, ...], entries: list[tuple[str, Any]]) -> None:
        self.names = names
        self.entries = entries
        self.count = len(entries)
        self.is_empty = not entries
        self.name: list[PortPlace] = _NONE
        self.result: list[PortPlace] = _NONE
        self.parameter: list[PortPlace] = _NONE
        self.item: list[PortPlace] = _NONE
        self.raised: list[PortPlace] = _NONE
        self.decorated: list[int] = _NONE  # indices into `Rulebook.places`
        self.through: list[Clearer] = _NONE
        self.arrivals: list[tuple[Place, int]] = _NONE  # marks for what it writes to a port
        self.checks: list[Clearer] = _NONE
        self.models: list[CallModel] = _NONE
        self.name_models: list[NameModel] = _NONE
        self.parameter_models: list[tuple[Selector, str]] = _NONE
        self.leads_on: list[str] = _NONE  # its names that are the start of a longer selector
        for role, entry in entries:
            setattr(self, role, [*getattr(self, role), entry])
        self.passes_by_name = all(
            each.selector.kind == "parameter"
            and all(isinstance(a, str) and a not in ("*", "self") for a in each.selector.arguments)
            for each in self.through
        )
        self.affects_calls = bool(self.result or self.parameter or self.through or self.checks)

    def renamed(self, names: tuple[str, ...]) -> Matches:
        other = object.__new__(Matches)
        vars(other).update(vars(self), names=names)
        return other

    @cached_property
    def of_known_code(self) -> Matches:
        """Without the declassifiers for any call at all, which are meant for unknown code."""
        return self._without([each for each in self.through if each.selector.pattern == "?.*"])

    @cached_property
    def of_known_function(self) -> Matches:
        """Also without a preset's guess at a method of that name: `?.replace` is not `copy`'s."""
        return self._without([each for each in self.through if _is_a_guess(each.selector)])

    @cached_property
    def of_an_error(self) -> Matches:
        """Without what a preset clears: an exception shows what it is given, whatever its name."""
        return self._without([each for each in self.through if each.selector.position.preset])

    def of_code_in(self, module: str) -> Matches:
        """A preset that clears all of a library does not mean what a project's subclass adds."""
        foreign = [each for each in self.through if _is_for_a_whole_library(each.selector, module)]
        return self._without(foreign)

    def _without(self, clearers: list[Clearer]) -> Matches:
        if not clearers:
            return self
        return Matches(self.names, [each for each in self.entries if each[1] not in clearers])


def _is_a_guess(selector: Selector) -> bool:
    is_a_presets = selector.position.preset is not None
    return selector.pattern == "?.*" or (is_a_presets and selector.pattern[0] == "?")


def _is_for_a_whole_library(selector: Selector, module: str) -> bool:
    package, pattern = selector.pattern.partition(".")[0], selector.pattern
    is_foreign = "*" not in package and package not in module.split(".")
    return is_foreign and pattern.endswith(".*") and selector.position.preset is not None
