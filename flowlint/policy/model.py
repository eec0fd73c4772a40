"""A loaded policy, as plain immutable data.

Presets are already merged in, and disabled interfaces are already gone.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, NamedTuple

Scalar = str | int | float | bool
Pair = tuple[str, str]
EXPRESSION = "re:"  # before a regular expression, in `following` and `not-following`


class Position(NamedTuple):
    """A line of a policy file."""

    path: str
    line: int
    preset: str | None = None  # None in the user's own policy


class Selector(NamedTuple):
    """A parsed description of places in code.

    `pattern` is a dotted name in which `*` matches any run of characters. Built-ins have no
    `builtins.` prefix. A leading `?` stands for anything that is not known to be project code.

    | kind        | written as                                       |
    | ----------- | ------------------------------------------------ |
    | `name`      | `pkg.mod.name`, `pkg.mod.Class.attr`             |
    | `result`    | `pkg.func()`, `@decorator()`                     |
    | `parameter` | `pkg.func(text)`, `(0, sql)`, `(*)`, `(self)`    |
    | `item`      | `os.environ["KEY"]`; `*` also works in the key   |
    | `raise`     | `raise pkg.Error`, `raise *`: what is raised     |
    """

    text: str
    kind: Literal["name", "result", "parameter", "item", "raise"]
    pattern: str
    position: Position
    decorator: bool = False
    arguments: tuple[int | str, ...] = ()
    key: str | int | None = None


class Access(NamedTuple):
    """One step into a value: `.name`, `["key"]` or `[0]`, or `[*]` for every element."""

    kind: Literal["attribute", "item", "elements"]
    key: str | int | None = None


class Operand(NamedTuple):
    """A value around a call, such as `0|sql`, `self[*]`, `1|parser.resolve` or `return.text`.

    `roots` are alternatives: positions, keyword names, `self`, `return`, `*` (every argument) or
    `2:` (every positional argument from that one on). Conditions on a place may also use `value`
    (what is written there), `annotation` and `default` (of a parameter), and `decorator` (its
    arguments as items: `decorator[0]`, `decorator["rule"]`).
    """

    roots: tuple[int | str, ...]
    path: tuple[Access, ...] = ()


class Condition(NamedTuple):
    """Holds when the operand is one of `values`.

    A string is a `*` pattern. It matches a string constant, or the dotted name of the function,
    class or outside name that the operand is, or is an instance of (`dict`, `flask.Response`).
    `{name}` in it stands for a parameter's name or a keyword. `true` and `false` test truth.
    """

    operand: Operand
    values: tuple[Scalar, ...]

    def values_for(self, names: Collection[str]) -> tuple[Scalar, ...]:
        """With each of these in the place of `{name}`."""
        values: list[Scalar] = []
        for each in self.values:
            if isinstance(each, str) and "{name}" in each:
                values += [each.replace("{name}", name) for name in names]
            else:
                values.append(each)
        return tuple(values)


class Place(NamedTuple):
    """A selector, narrowed: `{ at = "…", when = {…}, unless = {…}, except = […], item = 0 }`."""

    selector: Selector
    when: tuple[Condition, ...] = ()  # each may hold; an argument that is left out does not
    unless: tuple[Condition, ...] = ()  # none certainly holds
    excluded: tuple[str, ...] = ()  # patterns for the dotted name, item key or parameter name
    item: int | str | None = None  # of a container written here, only this item counts
    certainly: tuple[Condition, ...] = ()  # each certainly holds
    as_text: bool = False  # what is written here only counts as `str` or `repr` would show it
    is_minor: bool = False  # a flow into it is doubtful, unless it is direct and the only one
    excluded_keys: tuple[str, ...] = ()  # patterns for keys whose items are not part of it
    is_whole: bool = False  # a named part of what is read there is doubtful


class Port(NamedTuple):
    name: str
    places: tuple[Place, ...]
    position: Position  # where the user first names it, or else where a preset does
    from_preset: bool


class Declassifier(NamedTuple):
    """One way for a value to lose labels. `kind` is the TOML key that was given.

    - `through`: a call's result is clear. With a `parameter` selector, only what came in by those
      arguments is.
    - `guard`: the selected argument is clear wherever the call returned something true.
    - `ensures`: the selected argument is clear once the call has returned without raising.
    - `known`: the selected argument is clear wherever the call's result (or one of its attributes
      in `parts`) is shown to equal an unlabelled value, to be in an unlabelled collection, or to
      be empty.
    - `without`: a value is clear once every one of `substrings` is shown absent or is replaced.
    """

    kind: Literal["through", "guard", "ensures", "known", "without"]
    position: Position
    selectors: tuple[Selector, ...] = ()
    substrings: tuple[str, ...] = ()
    excluded: tuple[str, ...] = ()  # patterns for the names of calls that are left out
    parts: tuple[str, ...] = ()
    after: tuple[Selector, ...] = ()  # counts only for what also went through one of these calls
    when: tuple[Condition, ...] = ()  # each certainly holds
    unless: tuple[Condition, ...] = ()  # none may hold
    sources: frozenset[str] | None = None  # `from`; None is every port
    targets: frozenset[str] | None = None  # `to`; None is every port
    reason: str | None = None
    undone_by: tuple[Selector, ...] = ()  # no longer counts for what one of these calls returns
    not_after: tuple[Selector, ...] = ()  # does not count for what has been through one of these
    following: tuple[str, ...] = ()  # counts only for what is put into a string after such text
    not_following: tuple[str, ...] = ()  # no longer counts for what is put after such text
    is_minor: bool = False  # it clears nothing, but makes doubtful what a caller hands to a port
    at: tuple[Place, ...] = ()  # if it is minor: it counts only at these calls


class Transfer(NamedTuple):
    """`"0 -> return"` in a model."""

    source: Operand
    target: Operand


class Callback(NamedTuple):
    """`{ function = "0", arguments = ["1[*]"], result = "return[*]" }` in a model."""

    function: Operand
    arguments: tuple[Operand, ...] = ()
    star: Operand | None = None  # passed as `*star`
    keywords: Operand | None = None  # passed as `**keywords`; the root `*` forwards the call's own
    result: Operand | None = None


class CallModel(NamedTuple):
    """`[[models]]` with `call`: what an outside function does.

    With none of `flows`, `stores` and `calls`, the receiver's and the arguments' labels go to the
    result, as for an unknown call. `flows = []` says that nothing does.
    """

    patterns: tuple[str, ...]
    position: Position
    flows: tuple[Transfer, ...] | None = None  # the target derives from all that the source holds
    stores: tuple[Transfer, ...] | None = None  # the target is the very same object
    calls: tuple[Callback, ...] = ()
    returns: str | None = None  # the result's class; `list`, `dict`, `set` and `tuple` work too
    decorates: Operand | None = None  # this function or class counts as decorated by the call
    when: tuple[Condition, ...] = ()  # each may hold
    quotes: tuple[Operand, ...] = ()  # in the text of what it raises
    raises: str | None = None  # the class of that


class NameModel(NamedTuple):
    """`[[models]]` with `name`: what an outside name, an attribute or a parameter is."""

    selectors: tuple[Selector, ...]  # of kind `name`, or `parameter` with `instance-of`
    position: Position
    same_as: str | None = None  # a re-export or synonym
    instance_of: str | None = None
    extends: tuple[str, ...] = ()
    is_shared: bool = False  # what one function leaves on it, any other may find
    variables_of: tuple[str, ...] = ()  # patterns for the modules whose variables it shows
    getter: str | None = None  # the method whose result it is, if the project defines that


class NoFlow(NamedTuple):
    source: str
    target: str
    position: Position


@dataclass(frozen=True)
class InterfaceDeclaration:
    """An `[interfaces.NAME]` table. `inputs` and `outputs` have their defaults filled in."""

    name: str
    position: Position
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    assume: tuple[NoFlow, ...] = ()
    guarantee: tuple[NoFlow, ...] = ()
    properties: tuple[NoFlow, ...] = ()
    can_flow: tuple[Pair, ...] | None = None  # the pinned steps, not closed transitively
    assume_can_flow: tuple[Pair, ...] | None = None
    parts: tuple[str, ...] = ()
    parts_position: Position | None = None
    refines: str | None = None
    refines_position: Position | None = None
    module: str | None = None
    implicit: bool = True
    doubtful: bool = True
    reason: str | None = None
    cwe: int | None = None


class Rule(NamedTuple):
    """One pair of ports that code must keep apart, and the interface that says so."""

    source: str
    target: str
    interface: str
    kind: Literal["guarantee", "assumption", "can-flow", "assume-can-flow"]
    implicit: bool
    doubtful: bool = True


@dataclass(frozen=True)
class Policy:
    """Everything that a project has declared."""

    root: Path
    path: Path | None  # None when there is no policy file and the default presets stand in
    digest: str  # changes whenever anything below does
    presets: tuple[str, ...]
    roots: tuple[str, ...] | None
    exclude: tuple[str, ...]
    ignore: tuple[str, ...]
    interfaces: Mapping[str, InterfaceDeclaration]
    ports: Mapping[str, Port]  # every port that anything names, with the places of `module`
    rules: tuple[Rule, ...]  # the user's interfaces first
    declassifiers: tuple[Declassifier, ...]
    call_models: tuple[CallModel, ...]  # the user's first, then the presets'
    name_models: tuple[NameModel, ...]
    thorough: bool = False  # no bound on the effort for the whole project
