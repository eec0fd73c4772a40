"""What a run can learn from outside itself."""

from __future__ import annotations

from functools import cached_property
from typing import Any, Protocol

from flowlint.analysis.project.facts import (
    AttributeFacts,
    ClassFacts,
    FunctionFacts,
    GlobalFacts,
    MemberFacts,
    ProjectFacts,
    Question,
)
from flowlint.analysis.project.modules import short_name, split
from flowlint.analysis.project.spellings import of_member
from flowlint.analysis.rules.matches import Matches
from flowlint.analysis.rules.outside_names import UNKNOWN_RECEIVER, OutsideNames
from flowlint.analysis.rules.patterns import fits
from flowlint.analysis.rules.rulebook import Rulebook
from flowlint.policy.model import Selector
from flowlint.source import ir


class Oracle(Protocol):
    """Answers the questions whose answers grow while the analysis goes on.

    `Solver` has the topics: summaries, the fields of shared objects and the labels that they
    reach, and what is known so far to matter.
    """

    def __call__(self, question: Question, /) -> Any: ...


class FunctionInfo:
    def __init__(self, world: World, unit: str, facts: FunctionFacts) -> None:
        self.id = unit
        self.facts = facts
        self.module = split(unit)[0]
        self.title = short_name(unit)
        self.unit: ir.Unit = world.facts.modules.unit(unit)
        self.owner = None if self.unit.owner is None else f"{self.module}:{self.unit.owner}"
        self.matches = world.outside.match_project(facts.names).of_code_in(self.module)
        parameters = self.unit.parameters
        self.positional = [each for each in parameters if each.kind in ("positional", "either")]
        self.takes_self = self.unit.role in ("method", "classmethod") and bool(self.positional)
        self.receiver_name = self.positional[0].name if self.takes_self else None
        # As selectors count them.
        self.parameter_names = tuple(each.name for each in self.positional[self.takes_self :])
        self.keyword_names = {
            each.name for each in parameters if each.kind in ("either", "keyword")
        }
        self.rest = next((each.name for each in parameters if each.kind == "*"), None)
        self.rest_keywords = next((each.name for each in parameters if each.kind == "**"), None)
        self.names_a_target = not world.rules.target_words.isdisjoint(self.unit.words)
        self.calls_what_it_overrides = {"super", self.title}.issubset(self.unit.words)
        self.carried: dict[int, frozenset[str]] = {}  # by the site of a loop
        self.marked_variables = {**facts.marked_parameters, **facts.marked_locals}
        self.modelled_parameters: dict[str, list[str]] = {}  # the outside classes of each
        for selector, cls in (*world.rules.any_parameter_models, *self.matches.parameter_models):
            for each in parameters:
                if self.is_selected(selector, each.name) and not each.hint:
                    self.modelled_parameters.setdefault(each.name, []).append(cls)

    def is_selected(self, selector: Selector, name: str) -> bool:
        if name == self.receiver_name:
            return "self" in selector.arguments
        for argument in selector.arguments:
            if isinstance(argument, str):
                if fits(argument, name):
                    return True
            elif self.parameter_names[argument : argument + 1] == (name,) or (
                name == self.rest and argument >= len(self.parameter_names)
            ):
                return True
        return False


class GlobalInfo:
    def __init__(self, world: World, facts: GlobalFacts) -> None:
        self.facts = facts
        self.matches = world.rules.match(facts.names)


class ClassInfo:
    def __init__(self, world: World, facts: ClassFacts) -> None:
        self.facts = facts
        self._world = world

    @cached_property
    def matches(self) -> Matches:
        return self._world.outside.match_project(self.facts.names)

    @cached_property
    def own_matches(self) -> Matches:
        """Those of the project's own classes in its order."""
        outside = self.facts.outside_bases
        return self._world.rules.match(tuple(n for n in self.facts.names if n not in outside))


class MemberInfo:
    def __init__(self, world: World, cls: str, name: str, facts: MemberFacts) -> None:
        self.facts = facts
        self._world, self._cls, self._name = world, cls, name

    @cached_property
    def matches(self) -> Matches:
        facts = self.facts
        matches = self._world.outside.match_project(of_member(facts.class_names, self._name))
        is_own = facts.owner or facts.storers or facts.hint
        return matches.of_code_in(split(self._cls)[0]) if is_own else matches


class AttributeInfo:
    def __init__(self, world: World, name: str, facts: AttributeFacts) -> None:
        self.facts = facts
        self._world, self._name = world, name
        self.is_selected = world.rules.may_select_attribute(name)
        self.depends_on_class = facts.is_member or self.is_selected or name == "__dict__"

    @cached_property
    def matches(self) -> Matches:
        return self._world.outside.match(f"{UNKNOWN_RECEIVER}.{self._name}")


class World:
    """The facts and the rules, with what follows from both together."""

    def __init__(self, facts: ProjectFacts, rules: Rulebook) -> None:
        self.facts = facts
        self.rules = rules
        self.outside = OutsideNames(rules, facts.answer(("outside_spellings",)))
        self.known: dict[Question, Any] = {}

    def learn(self, question: Question) -> Any:
        answer = self.facts.answer(question)
        topic = question[0]
        if topic == "function":
            answer = FunctionInfo(self, question[1], answer)
        elif topic == "attribute":
            answer = AttributeInfo(self, question[1], answer)
        elif topic == "member":
            answer = MemberInfo(self, question[1], question[2], answer)
        elif topic == "class_facts":
            answer = ClassInfo(self, answer)
        elif topic in ("global_name", "module_member", "imported"):
            answer = GlobalInfo(self, answer)
        self.known[question] = answer
        return answer
