"""The IR: what is left of a module once Python's many forms have become a few operations.

It is plain tuples, so that `marshal` can store it and send it between processes, and it does not
depend on the policy. A node is `(operation, *operands)`; a block is a tuple of nodes. A *site* is
an index into its unit's table of positions, so moving code changes no unit's digest.
"""

from __future__ import annotations

import marshal
import struct
from typing import Any, NamedTuple

Node = tuple[Any, ...]
Block = tuple[Node, ...]

OPERATION_NAMES: list[str] = []


def _operation(name: str) -> int:
    OPERATION_NAMES.append(name)
    return len(OPERATION_NAMES) - 1


# Expressions. NAME, ATTRIBUTE, ITEM, SLICE and UNPACK are also the targets of assignments.
CONSTANT = _operation("constant")  # value
NAME = _operation("name")  # name, site
ATTRIBUTE = _operation("attribute")  # object, name, site
ITEM = _operation("item")  # object, key, site
SLICE = _operation("slice")  # object, (lower, upper, step), site
UNPACK = _operation("unpack")  # targets, index of the starred one or -1, site
CALL = _operation("call")  # callee, arguments, ((keyword or None, value), ...), site
METHOD = _operation("method")  # receiver, name, arguments, keywords, site
STAR = _operation("star")  # iterable; only among arguments and in SEQUENCE
BINARY = _operation("binary")  # first, ((operator, operand, site), ...)
UNARY = _operation("unary")  # operator, operand, site
COMPARE = _operation("compare")  # operator, left, right, site
NOT = _operation("not")  # operand, site
AND = _operation("and")  # operands, site
OR = _operation("or")  # operands, site
CHOOSE = _operation("choose")  # test, if true, if false, site
FORMAT = _operation("format")  # ((value, conversion, specification or None), ...), site
SEQUENCE = _operation("sequence")  # "list" | "tuple" | "set", items, site
DICT = _operation("dict")  # ((key or None for **, value), ...), site
TABLE = _operation("table")  # kind, site: a long literal that holds nothing but constants
COMPREHEND = _operation("comprehend")  # kind, variable that holds the result, block, site
FUNCTION = _operation("function")  # unit, ((parameter, default), ...), site
CLASS = _operation("class")  # class, variable that holds it, bases, keywords, block, site
DECORATE = _operation("decorate")  # decorator, function or class, site
BIND = _operation("bind")  # target, value: gives the value
CAPTURE = _operation("capture")  # target, value: gives True
SHAPED = _operation("shaped")  # subject, "sequence" | "mapping", length, has a star, site
POSITIONAL = _operation("positional")  # subject, class, index, site: as in a class pattern
YIELD = _operation("yield")  # value, site
YIELD_FROM = _operation("yield_from")  # iterable, site
AWAIT = _operation("await")  # value, site
IMPORT = _operation("import")  # module, level, name or None, site
MARKED = _operation("marked")  # (ports, site), argument or target: `# flow:` on no variable
HINTED = _operation("hinted")  # value, hint, site: the value of an annotated assignment
CACHED = _operation("cached")  # value, site: a result that every call of the function shares
UNKNOWN = _operation("unknown")  # operands, site: syntax that has no operation of its own

# Statements.
EVALUATE = _operation("evaluate")  # value
ASSIGN = _operation("assign")  # targets, value
DEFINE = _operation("define")  # target, value: def, class or import
AUGMENT = _operation("augment")  # target, operator, value, site
DELETE = _operation("delete")  # target
COLLECT = _operation("collect")  # variable, key or None, value, site: in a comprehension
IF = _operation("if")  # ((test, block, site), ...), else block
WHILE = _operation("while")  # test, block, else block, site
FOR = _operation("for")  # target, iterable, block, else block, site
TRY = _operation("try")  # block, ((type, target, block), ...), else, finally, is except*, site
WITH = _operation("with")  # manager, target or None, block, is async, site
RETURN = _operation("return")  # value, site
RAISE = _operation("raise")  # exception or None, cause or None, site
BREAK = _operation("break")
CONTINUE = _operation("continue")

MODULE_UNIT = "<module>"
STOPPED_EARLY = "stopped early"  # a kind of COMPREHEND: an iterator that its items may end

# What an annotation says, as (role, dotted name) pairs. The roles are "is", "holds" (elements),
# "class" (`type[X]`), "meta" (`Annotated` metadata), "flow" (the name is a port), "pattern" (in
# place of a name, a regular expression that is declared with it) and "validator" (a function, or a
# colon and a unit of the module, whose result takes the value's place).
Hint = tuple[tuple[str, str], ...]

# How a module variable or class member is bound:
#   ("value",)   ("alias", dotted name)   ("import", module, level, name or None)
#   (kind, unit or class, is decorated), where the kind is "class" or "def", or in a class body
#   also "static", "classmethod", "property", "setter" or "deleter"
Binding = tuple[Any, ...]


class Parameter(NamedTuple):
    name: str
    kind: str  # "positional" (only), "either", "keyword" (only), "*" or "**"
    default: Node | None  # CONSTANT, or UNKNOWN for one that is stored on the function
    default_name: str  # the dotted name of the default, or of what it calls
    hint: Hint
    site: int


class Unit(NamedTuple):
    """A function, lambda or module body. Class bodies belong to the unit around them."""

    name: str
    parameters: tuple[Parameter, ...]
    body: Block
    size: int
    local_names: frozenset[str]
    cells: tuple[str, ...]  # its own variables that inner functions use
    captured: tuple[str, ...]  # variables of the functions around it
    owner: str | None  # the class whose body holds it, or holds the function around it
    role: str  # "function", "method", "classmethod" or "module"
    is_generator: bool
    is_async: bool
    result_hint: Hint
    words: tuple[str, ...]  # the names and attributes that it uses, and its decorators' keywords


class ClassInfo(NamedTuple):
    bases: tuple[str, ...]  # dotted names; ":Name" is a class of this module, "" is unknown
    decorators: tuple[str, ...]
    members: dict[str, tuple[Binding, ...]]
    fields: tuple[str, ...]  # annotated in the body, in order
    hints: dict[str, Hint]
    stored: dict[str, tuple[str, ...]]  # attribute -> the methods that assign it on `self`
    is_local: bool
    metaclass: str  # named as the bases are
    has_options: bool  # keywords after its bases, other than `metaclass`


class Declaration(NamedTuple):
    """An annotation or `# flow:` comment, which may bind a place to a port."""

    # "variable", "local", "attribute", "parameter", "result", "alias", "expression" or "stray"
    kind: str
    scope: str  # the unit or class
    name: str
    hint: Hint
    span: tuple[int, int, int, int]


class Header(NamedTuple):
    """What other modules need to know. The bulky parts stay packed until they are used.

    `words` maps each word to the units that use it. A word is a name or an attribute, or:

    - `'s`, a string that could be one; `(p`, a parameter; `@d`, a decorator; `@=k`, its keyword
    - `)m`, a call of what a method returns, which may be a decorator that is applied by hand
    - `=a`, an assignment to an attribute of something other than `self`
    - `^g`, an assignment that may be to a module's variable; `!g`, a change to what a name holds
    - `<self>`, a use of a method's receiver as a whole
    - `<import>`, an import inside a function
    - `<computed>`, a look-up by a name that is put together at run time
    """

    bindings: dict[str, tuple[Binding, ...]]
    star_imports: tuple[tuple[str, int], ...]
    before_a_star: tuple[str, ...]  # the names that a later `import *` may replace
    exported: tuple[str, ...] | None
    classes: dict[str, tuple[Any, ...]]
    imported_packages: tuple[str, ...]
    search_folders: tuple[str, ...] | None  # folder names near a change to `sys.path`
    has_marks: bool
    recorded: tuple[str, ...]  # the variables that have a `# flow-label:` comment
    words: dict[str, tuple[str, ...]]
    outline: bytes  # a digest of all but the code of its units and the positions
    digests: dict[str, bytes]
    packed_header: memoryview  # the fields above, as `read_header` takes them
    packed_units: memoryview
    packed_details: memoryview


class Details(NamedTuple):
    positions: dict[str, memoryview]  # six numbers a site: its span, and its statement's lines
    declarations: list[tuple[Any, ...]]
    variables: dict[str, tuple[int, ...]]  # the position of each one's first assignment
    unhandled: list[str]  # syntax nodes that were lowered to UNKNOWN for want of anything better


# A lowered module is the ends of its header and of its units, and then those and its details.
ENDS = struct.Struct("II")


def read_header(lowered: bytes | memoryview) -> Header:
    whole = memoryview(lowered)
    header_end, units_end = ENDS.unpack_from(whole)
    fields = marshal.loads(whole[ENDS.size : header_end])
    parts = whole[:header_end], whole[header_end:units_end], whole[units_end:]
    return Header._make(fields + parts)


def read_details(header: Header) -> Details:
    (code, numbers, counts), *rest = marshal.loads(header.packed_details)
    table = memoryview(numbers).cast(code)
    positions, start = {}, 0
    for name, count in zip(header.digests, counts, strict=True):
        positions[name] = table[start : (start := start + 6 * count)]
    return Details(positions, *rest)


def read_packed_units(header: Header) -> dict[str, memoryview]:
    packed = header.packed_units
    sizes = marshal.loads(packed)  # the units follow
    start = len(packed) - sum(sizes)
    return {
        name: packed[start : (start := start + size)]
        for name, size in zip(header.digests, sizes, strict=True)
    }


def read_unit(packed: memoryview) -> Unit:
    name, parameters, body, size, local_names, *rest = marshal.loads(packed)
    return Unit(
        name, tuple(map(Parameter._make, parameters)), body, size, frozenset(local_names), *rest
    )
