"""Finds the ports, selectors, marks and declassifiers that check nothing."""

from __future__ import annotations

import builtins
import sys
from collections.abc import Iterable, Iterator

from flowlint.analysis.domain.values import CLASS, FUNCTION, MODULE
from flowlint.analysis.project.facts import ProjectFacts
from flowlint.analysis.project.modules import split
from flowlint.analysis.project.names import Meaning
from flowlint.analysis.results import Unbound
from flowlint.analysis.rules.patterns import fits
from flowlint.policy.model import Policy, Selector


def _hint(name: str, candidates: Iterable[str], cutoff: float = 0.6) -> str:
    import difflib

    nearest = difflib.get_close_matches(name, sorted(candidates), 1, cutoff)
    return f"; did you mean {nearest[0]}?" if nearest else ""


def find_unbound(policy: Policy, facts: ProjectFacts) -> list[Unbound]:
    found = [*_ports(policy, facts), *_marks(policy, facts), *_declassifiers(policy)]
    selectors = [place.selector for port in policy.ports.values() for place in port.places]
    selectors += [
        s
        for each in policy.declassifiers
        for s in (*each.selectors, *each.after, *each.not_after, *each.undone_by)
    ]
    modules = {each.module for each in policy.interfaces.values()}
    for selector in selectors:
        if selector.position.preset is None:
            is_own = selector.pattern.rpartition(".")[0] in modules
            if cause := _Search(facts, selector).what_is_missing(is_own):
                found.append(Unbound(selector.position, f"{selector.text} names nothing: {cause}"))
    return sorted(set(found), key=lambda each: (each.where[:2], each.message))


def _ports(policy: Policy, facts: ProjectFacts) -> Iterator[Unbound]:
    marked = {port for mark in facts.marks.all if mark.kind != "stray" for port in mark.ports}
    named = {port for each in policy.interfaces.values() for port in (*each.inputs, *each.outputs)}
    for port in policy.ports.values():
        if port.from_preset:
            continue
        if not port.places and port.name not in marked:
            advice = f"give it a place under [ports], or mark one with `# flow: {port.name}`"
            yield Unbound(port.position, f"port {port.name} is bound to nothing: {advice}")
        elif port.name not in named and (hint := _hint(port.name, named, 0.85)):
            yield Unbound(port.position, f"no interface names the port {port.name}{hint}")


def _marks(policy: Policy, facts: ProjectFacts) -> Iterator[Unbound]:
    for mark in facts.marks.all:
        unknown = [port for port in mark.ports if port not in policy.ports]
        # With no policy, marks are meant for one that is yet to be written.
        for port in unknown if mark.is_direct and policy.path is not None else ():
            message = f"this mark names the port {port}, which the policy does not have"
            yield Unbound(mark.span, message + _hint(port, policy.ports))
        if mark.kind == "stray" and not unknown:
            advice = "put it on an assignment, a parameter, a `def`, a `return` or a call"
            yield Unbound(mark.span, f"this mark binds nothing: {advice}")


def _declassifiers(policy: Policy) -> Iterator[Unbound]:
    for each in policy.declassifiers:
        for port in sorted({*(each.sources or ()), *(each.targets or ())} - policy.ports.keys()):
            if each.position.preset is None:
                message = f"this declassifier names the port {port}, which does not exist"
                yield Unbound(each.position, message + _hint(port, policy.ports))


def _missing_built_in(name: str) -> str | None:
    """A bare name may also be a callable module, or a global that a framework provides."""
    known = dir(builtins)
    hint = "" if name in known or not name.isidentifier() else _hint(name, known, 0.8)
    return f"there is no such built-in{hint}" if hint else None


class _Search:
    """Follows a selector's name through the project, as far as it is the project's."""

    def __init__(self, facts: ProjectFacts, selector: Selector) -> None:
        self._facts = facts
        self._modules = facts.modules
        self._selector = selector

    def what_is_missing(self, must_be_own: bool) -> str | None:
        top, *rest = self._selector.pattern.split(".")
        module = self._modules.find(top)
        is_standard = top in sys.stdlib_module_names and not self._modules.is_regular(top)
        if module is None or is_standard:
            return self._missing_package(top, must_be_own) if rest else _missing_built_in(top)
        meaning, so_far = self._facts.spellings.resolve(top), top
        for part in rest:
            if any(kind not in (MODULE, CLASS, FUNCTION) for kind, *_ in meaning.references):
                return None
            owners = [each for each in meaning.references if each[0] in (MODULE, CLASS)]
            if not owners:
                return None
            members = {name for kind, what, *_ in owners for name in self._members(kind, what)}
            if not any(fits(part, name) for name in members):
                if any(self._may_have_more(kind, what, part, members) for kind, what, *_ in owners):
                    return None
                return f"{so_far} has no {part}{_hint(part, members)}"
            if "*" in part:
                return None
            so_far = f"{so_far}.{part}"
            owner, meaning = meaning, self._facts.spellings.resolve(so_far)
            if not meaning.references:
                return (
                    self._missing_parameter(self._methods(owner, part))
                    if part is rest[-1]
                    else None
                )
        units = [what for kind, what, *_ in meaning.references if kind == FUNCTION]
        return self._missing_parameter(units)

    def _missing_package(self, top: str, must_be_own: bool) -> str | None:
        if (
            "*" in top
            or top == "?"
            or top in self._modules.packages
            or top in sys.stdlib_module_names
        ):
            return None
        names = [name for key in self._modules.by_key for name in self._modules.names(key)]
        longer = sorted(name for name in names if name.endswith("." + top))
        hint = _hint(top, {name.partition(".")[0] for name in names}, 0.8)
        if not hint and longer:
            hint = f"; did you mean {longer[0]}?"
        return f"the project has no module {top}{hint}" if hint or must_be_own else None

    def _members(self, kind: int, what: str) -> set[str]:
        if kind == CLASS:
            classes = self._facts.classes
            infos = [classes.info(each) for each in classes.family(what)]
            names = {n for info in infos for n in (*info.members, *info.stored, *info.fields)}
            return names | {name[name.index("__", 1) :] for name in names if "__" in name[1:-2]}
        prefixes = tuple(name + "." for name in self._modules.names(what))
        below = (name for key in self._modules.by_key for name in self._modules.names(key))
        names = {
            n.removeprefix(p).partition(".")[0] for n in below for p in prefixes if n.startswith(p)
        }
        return names | set(self._facts.module_variables(what))

    def _may_have_more(self, kind: int, what: str, part: str, members: set[str]) -> bool:
        if self._modules.is_used("=" + part) or (
            "*" in part and part != self._selector.pattern.rpartition(".")[2]
        ):
            return True
        if kind == CLASS:
            is_open = bool(self._facts.classes.outside_bases(what)) or "__getattr__" in members
            return is_open and (self._modules.is_used(part) or not _hint(part, members, 0.8))
        if what not in self._modules.by_key:  # a library may add to a namespace package
            return self._modules.is_used(part) and not _hint(part, members, 0.8)
        if "__getattr__" in members:
            return True
        stars = self._modules.by_key[what].header.star_imports
        meaning = self._facts.names.of_global(what, part)
        return bool(stars) and (bool(meaning.references) or meaning.variables != ((what, part),))

    def _methods(self, owner: Meaning, name: str) -> list[str]:
        classes = self._facts.classes
        family = [
            c for kind, cls, *_ in owner.references if kind == CLASS for c in classes.family(cls)
        ]
        methods = (unit for cls in family for unit in classes.methods(cls))
        return [unit for unit in methods if split(unit)[1].rpartition(".")[2] == name]

    def _missing_parameter(self, units: list[str]) -> str | None:
        if not units or self._selector.kind != "parameter" or self._selector.decorator:
            return None
        lowered = [self._modules.unit(unit) for unit in units]
        parameters = [each for unit in lowered for each in unit.parameters]
        names = {each.name for each in parameters}
        kinds = {each.kind for each in parameters}
        most = max(
            sum(each.kind in ("positional", "either") for each in unit.parameters)
            - (unit.role != "function")
            for unit in lowered
        )
        for argument in self._selector.arguments:
            if isinstance(argument, int):
                if argument < most or "*" in kinds:
                    return None
            elif argument == "*" or "**" in kinds or any(fits(argument, name) for name in names):
                return None
        wanted = self._selector.arguments[0]
        return f"{self._selector.pattern} has no parameter {wanted}{_hint(str(wanted), names)}"
