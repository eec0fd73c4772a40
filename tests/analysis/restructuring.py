"""Random edits to what modules define and import, all from one small stock of names."""

NAMES = ["Base", "Left", "Right", "relay", "value", "store"]
MEMBERS = ["run", "value", "content", "__init__"]
MODULES = ["first", "second", "pack", "pack.inner"]
PATHS = ["first.py", "second.py", "pack/__init__.py", "pack/inner.py"]

_EXPRESSIONS = [
    "source()", "1", "{name}", "{name}()", "{name}().{member}", "{name}().{member}(source())",
    "{name}(source())", "first.{name}", "{name}.{member}", "item.{member}", "item", "unheard_of",
]  # fmt: skip
_ACTIONS = [
    "return {value}", "sink({value})", "item.{member} = {value}", "first.{name} = {value}",
    "{name}.append({value})", "unused = {value}", "return super().{member}()",
]  # fmt: skip
_IN_CLASS = [
    "def {member}(item, other=0): {action}",
    "def {member}(item, other=0): {action}",
    "@property\n    def {member}(item): {action}",
    "{member} = {value}",
    "{member}: {name}",
    "class {name}: pass",
]
_AT_TOP = [
    "from {module} import {name}",
    "from {module} import {name} as {other}",
    "from {module} import *",
    "__all__ = ['{name}', '{other}']",
    "{name} = {other}",
    "{name} = second.{other}",
    "{name} = list[{other}]",
    "{name} = {value}",
    "{name} = []  # flow-label: bottom",
    "{name} = 1  # flow: secret",
    "def {name}(item=0): {action}",
    "def {name}(item: {other} = 0): {action}",
    "def spare(item): {action}",
    "sink({value})",
    "sink({value})",
    "class {name}:{body}",
    "class {name}({other}):{body}",
    "class {name}({other}):{body}",
    "class {name}(second.{other}, Base):{body}",
    "@dataclass\nclass {name}:{body}",
]
_PRELUDE = "from dataclasses import dataclass\nfrom probe import sink, source\nimport first, second"


class Sketch:
    """Each module is a list of statements, and each of those a template with what fills it."""

    def __init__(self, chance):
        self._chance = chance
        self._modules = {path: [self._statement() for _ in range(9)] for path in PATHS}

    def files(self):
        return {
            path: "\n".join([_PRELUDE, *(form.format(**parts) for form, parts in statements), ""])
            for path, statements in self._modules.items()
        }

    def edit(self):
        chance = self._chance
        statements = self._modules[chance.choice(PATHS)]
        at = chance.randrange(len(statements))
        change = chance.choice(["refill"] * 4 + ["replace", "move"])
        if change == "replace":
            statements[at] = self._statement()
        elif change == "move":
            statements.insert(chance.randrange(len(statements)), statements.pop(at))
        else:
            form, parts = statements[at]
            if slots := [slot for slot in parts if f"{{{slot}}}" in form]:
                slot = chance.choice(slots)
                parts[slot] = self._statement()[1][slot]

    def _statement(self):
        members = [self._chance.choice(_IN_CLASS).format(**self._parts()) for _ in range(2)]
        body = "".join("\n    " + member for member in members)
        return self._chance.choice(_AT_TOP), self._parts() | {"body": body}

    def _parts(self):
        choose = self._chance.choice

        def names():
            return {"name": choose(NAMES), "other": choose(NAMES), "member": choose(MEMBERS)}

        value = choose(_EXPRESSIONS).format(**names())
        action = choose(_ACTIONS).format(**names(), value=value)
        return names() | {"module": choose(MODULES), "value": value, "action": action}
