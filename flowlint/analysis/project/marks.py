"""Places that the code binds itself, with `# flow:` comments and `Annotated`."""

from __future__ import annotations

from typing import NamedTuple

from flowlint.analysis.project.modules import Modules, split
from flowlint.analysis.project.names import Names
from flowlint.analysis.results import Span
from flowlint.source import ir


class Mark(NamedTuple):
    kind: str  # as in `ir.Declaration`
    scope: str  # the unit or class; for a module variable, the module
    name: str
    ports: tuple[str, ...]
    span: Span
    is_direct: bool  # the ports are written here, not in an alias


class Marks:
    def __init__(self, modules: Modules, names: Names) -> None:
        self._modules = modules
        self._names = names
        self._aliases: dict[tuple[str, str], tuple[str, ...]] = {}
        self._found: dict[str, list[Mark]] = {}
        marked = [key for key, module in modules.by_key.items() if module.header.has_marks]
        # A module is read again when an alias that it may use turns up.
        while marked:
            known = len(self._aliases)
            for key in marked:
                self._found[key] = self._read(key)
            marked = self._alias_users() if len(self._aliases) > known else []
        self.all = [mark for _, marks in sorted(self._found.items()) for mark in marks]
        self.ports: dict[tuple[str, str], dict[str, tuple[str, ...]]] = {}
        for mark in self.all:
            places = self.ports.setdefault((mark.kind, mark.scope), {})
            places[mark.name] = tuple(dict.fromkeys(places.get(mark.name, ()) + mark.ports))

    def within(self, kind: str, scope: str) -> dict[str, tuple[str, ...]]:
        """The ports of each marked name of that kind in that scope."""
        return self.ports.get((kind, scope), {})

    def _alias_users(self) -> list[str]:
        words = {name for _, name in self._aliases}
        users = {split(unit)[0] for word in words for unit in self._modules.users(word)}
        for key, module in self._modules.by_key.items():
            imports = (each for found in module.header.bindings.values() for each in found)
            if any(each[0] == "import" and each[3] in words for each in imports):
                users.add(key)
        return sorted(users)

    def _read(self, key: str) -> list[Mark]:
        module = self._modules.by_key[key]
        marks = []
        for kind, scope, name, hint, span in map(ir.Declaration._make, module.details.declarations):
            direct = [port for role, port in hint if role == "flow"]
            ports = tuple(dict.fromkeys([*direct, *self._through_aliases(key, hint)]))
            if not ports:
                continue
            if kind == "alias":
                self._aliases[key, name] = ports
            where = Span(module.source.path, *span)
            owner = f"{key}:{scope}" if scope else key
            marks.append(Mark(kind, owner, name, ports, where, bool(direct)))
        return marks

    def _through_aliases(self, module: str, hint: ir.Hint) -> list[str]:
        if not self._aliases:
            return []
        meanings = (self._names.of_dotted(module, name) for role, name in hint if role != "flow")
        passed = (variable for meaning in meanings for variable in meaning.through)
        return [port for variable in passed for port in self._aliases.get(variable, ())]
