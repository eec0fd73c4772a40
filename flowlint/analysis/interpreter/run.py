"""The state of one run of one function."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from flowlint.analysis import bounds
from flowlint.analysis.domain.frozen import WHOLE_SCRIPT, Context, is_costly
from flowlint.analysis.domain.labels import Atoms
from flowlint.analysis.domain.traces import Trace
from flowlint.analysis.domain.values import (
    CONDITION,
    FRESH,
    NOTHING,
    OPAQUE,
    Field,
    Obj,
    Path,
    Step,
    Value,
)
from flowlint.analysis.interpreter.arguments import Arguments, Call
from flowlint.analysis.interpreter.world import (
    AttributeInfo,
    ClassInfo,
    FunctionInfo,
    MemberInfo,
    Oracle,
    World,
)
from flowlint.analysis.project.facts import Question
from flowlint.analysis.rules.matches import PortPlace

Record = dict[Field, Value]  # never changed once it is in a heap
_MOST_COST = 10**7


class Unreachable(Exception):
    """Control does not get past this point."""


class TooCostly(Exception):
    """The function has used up its bound on work."""


class OutOfSight(Exception):
    """A script's run has lost sight of something, and can rule nothing out."""


class State:
    """What is known at one point of the code."""

    __slots__ = ("condition", "heap", "shown", "variables")

    def __init__(
        self,
        variables: dict[str, Value],
        heap: dict[Obj, Record],
        condition: Value,
        shown: dict[Any, int],
    ) -> None:
        self.variables = variables
        self.heap = heap
        self.condition = condition  # the labels that decided that control came here
        self.shown = shown  # marks that tests have earned, by token; replaced, never changed

    def copy(self) -> State:
        return State(self.variables.copy(), self.heap.copy(), self.condition, self.shown)


Arrivals = list[tuple[State, Value]]  # the ways in which control reaches one point


class Probe(NamedTuple):
    """A write to a minor place, which waits for the end of the function."""

    port: str
    value: Value
    site: int
    returns: int  # how many ways out had been met before it


class Frame:
    """A function that is being followed: the run's own, or one that it calls."""

    def __init__(self, function: FunctionInfo, caller: Frame | None, context: int) -> None:
        self.function = function
        self.unit = function.id
        self.caller = caller
        self.depth: int = 0 if caller is None else caller.depth + 1
        self.context = context  # keeps apart the objects of different calls and unrolled passes
        self.cells: dict[str, Value] = {}
        self.caller_variables: dict[str, Value] = {}
        self.call_site = 0
        self.discarded = -1  # the site of the call that is made for its effect alone
        self.awaited = -1  # the site of the call that is being awaited
        self.raised = -1  # the site of the call whose result is being raised
        self.decorator_site = -1  # of the call that makes a decorator, which is never skipped
        # A call that is a default or is in `Annotated`: its site, and the types that it is for.
        self.annotated: tuple[int, Callable[[], list[Value]]] = -1, list
        self.handed = 0  # the labels that the call passed in
        self.carried = 0  # those of them that were only inside an object that was passed on
        self.returns: Arrivals = []
        self.breaks: Arrivals = []
        self.continues: Arrivals = []
        self.finalising = 0  # how many `finally` blocks and managers a `return` has to pass
        self.result_places: list[PortPlace] = []
        self.waiting_writes: list[tuple[PortPlace, Value, Call]] = []
        self.probes: list[Probe] = []
        self.settled_writes: set[int] = set()
        self.handling: Value | None = None  # the exception that a bare `raise` raises again
        self.generator: Obj | None = None
        self.consumer: State | None = None  # where a generator was resumed
        self.pauses: Arrivals = []


class Catcher:
    """Collects what is raised inside a `try`, a `with` or the whole run."""

    def __init__(self, frame: Frame, outer: Catcher | None, handles: bool) -> None:
        self.frame = frame
        self.outer = outer
        self.handles: bool = handles or (outer is not None and outer.handles)
        self.expected: list[Value] | None = None if handles else []  # None: any class
        self.thrown: dict[Any, tuple[State, Value]] = {}
        self.condition = NOTHING  # as it was on entry
        self.last_failures: dict[str, State] = {}


class Settling:
    """Loops inside a loop that is being repeated take one pass each time, and keep their heads."""

    def __init__(self) -> None:
        self.heads: dict[int, State] = {}
        self.has_grown = False


class Recursion:
    """The states hold the arguments, and the result, as their variables."""

    def __init__(self, callee: Value, catcher: Catcher, entry: State) -> None:
        self.callee = callee
        self.catcher = catcher
        self.entry = entry
        self.end: State | None = None
        self.has_grown = True


class Task(NamedTuple):
    frame: Frame
    condition: Value
    action: Callable[[], Value]
    result: Value


class Run:
    # CPython's quick access to attributes stops at 30 of them, unless they are slots.
    __slots__ = (
        "abandoned", "applied", "asked", "atoms", "bindings", "callee_cost", "callees", "calling",
        "catcher", "changeable", "closures", "constructed", "container_names", "context",
        "contexts", "declaring", "decorating", "decorators", "detail", "entered_in", "escaped",
        "exposed", "fail_condition", "findings", "fixed_globals", "foreign_cost", "frame", "fuel",
        "guide", "handed_closures", "hands_on_a_source", "has_dropped_a_doubt", "has_lost_a_key",
        "has_read_shared", "has_shared_its_own", "has_stored_a_label", "hits", "implicit", "inputs",
        "is_rough", "is_script", "is_showing", "is_sparing", "is_thrifty", "jumps", "keeps_labels",
        "known_places", "labels_within", "leads", "limit", "marked_bits", "may_guess_owners",
        "needed_fields", "needs", "nesting", "not_followed", "objects", "offers_labels",
        "on_record", "open", "operations", "oracle", "outliving", "overflow", "overridden",
        "precise", "raise_condition", "raised", "read_places", "recursions", "redeclared",
        "required", "resolving", "resumptions", "root", "rules", "searched", "settling", "shared",
        "shared_log", "shared_writes", "spreadings", "state", "stdout", "stumbles", "tasks",
        "touches_ports", "wanted", "world", "written", "written_by_callee",
    )  # fmt: skip

    def __init__(
        self,
        world: World,
        oracle: Oracle,
        context: Context,
        asked: dict[Question, Any],
        precise: bool,
    ) -> None:
        self.world = world
        self.rules = world.rules
        self.oracle = oracle
        self.context = context
        self.bindings: dict[Path, tuple[Any, ...]] = dict(context[1])
        self.is_sparing: bool = oracle(("is_sparing", None))
        self.needs = frozenset(oracle(("needs", context)))
        self.needed_fields: dict[str, list[str]] = {}
        for path in oracle(("needs", context)):
            if len(path) > 1:
                self.needed_fields.setdefault(path[0], []).append(path[1])
        self.exposed: dict[Obj, dict[str, None]] = {}  # to these skipped functions
        self.required: dict[str, None] = {}
        self.outliving: dict[str, None] = {}  # skipped functions whose results are given out
        self.is_script = context[2] == WHOLE_SCRIPT
        self.precise = precise  # follows calls directly, and unrolls loops
        self.implicit = bool(self.rules.implicit_sources)
        self.atoms = Atoms(self.rules.implicit_sources)
        self.asked = asked
        self.keeps_labels: bool = self.ask(("has_recorded_labels",))
        self.may_guess_owners = bool(
            self.rules.own_attributes or self.ask(("has_marked_attributes",))
        )
        self.root = self.frame = Frame(self.function(context[0]), None, 0)
        self.catcher = Catcher(self.frame, None, False)
        self.state = State({}, {}, NOTHING, {})
        self.abandoned: Arrivals = []  # the states of loops that never end
        # Jumps whose target is still ahead, each with the labels that decided it.
        self.jumps: list[tuple[object, Value]] = []
        self.operations = 0
        self.searched = 0  # objects, for their labels
        self.spreadings = 0  # times that a pass of a loop has brought a label to a new place
        self.stumbles = 0  # operations that could fail, if only by a mistake
        self.limit = bounds.OPERATIONS + bounds.OPERATIONS_PER_SITE * self.root.function.unit.size
        self.fuel = 0  # the count of operations up to which calls are followed
        self.callee_cost = self.foreign_cost = 0
        self.detail = bounds.FINE
        self.settling: Settling | None = None
        self.recursions: dict[str, Recursion] = {}
        self.resolving = 0  # an input is being worked out, which is no operation of the program
        self.nesting = 0  # of summaries being applied
        self.calling: set[Any] = set()
        self.contexts: dict[Any, int] = {}
        self.objects: dict[Any, Obj] = {}
        self.on_record: set[Obj] = set()  # a library's objects that get a record when they are made
        self.declaring: dict[Obj, tuple[str, str]] = {}  # the class that declares the items of each
        self.redeclared: set[str] = set()  # such classes, once a label is stored in an item
        self.overflow = Obj(OPAQUE, None, FRESH, (0, 0, None, OPAQUE, None), many=True)
        self.inputs: dict[Path, Obj] = {}
        self.shared: dict[Any, Obj] = {}
        self.container_names: dict[Obj, str] = {}  # that shared ones were last read by
        self.fixed_globals: dict[tuple[str, str], Value] = {}
        self.marked_bits: dict[int, dict[int, int]] = {}  # by the marks, then by the bits
        self.labels_within: dict[Obj, Value] = {}
        self.shared_log: dict[tuple[Obj, Field], Value] = {}
        self.changeable: dict[Obj, None] = {}  # written here, and perhaps by other functions
        self.escaped: list[Obj] = []  # new objects that have become shared
        self.written: dict[tuple[Obj, Field], Value | None] = {}  # shared, with what is logged
        self.shared_writes: dict[Any, None] | None = {}
        self.resumptions: dict[Obj, Callable[[int], None]] = {}
        self.tasks: dict[Any, Task] = {}  # calls that may happen again later
        self.stdout: Value | None = None  # where it has been redirected to
        self.closures: dict[Obj, int] = {}  # not called so far, each with its site
        self.handed_closures: dict[Obj, int] = {}  # to a library
        self.decorators: list[tuple[list[int], Arguments, Value]] = []  # calls, with results
        self.applied: set[Obj] = set()  # what has been called while a decorator was applied
        self.decorating = 0
        self.constructed: Value | None = None  # while the hook of its metaclass runs
        self.hits: dict[tuple[Any, ...], Trace] = {}
        self.findings: dict[tuple[Any, ...], Trace] = {}
        self.leads: dict[tuple[Any, ...], Trace] = {}  # findings that a summary left in doubt
        self.open: dict[tuple[Path, str, Any], None] = {}
        self.known_places: dict[Path, tuple[str, ...]] = {}  # the ports that inputs are places of
        self.entered_in: dict[Value, Frame] = {}  # the followed call that read each source
        self.read_places: set[Path] = set()  # the inputs that have been read as places of sources
        self.written_by_callee: tuple[str, ...] = ()  # ports, while its effect is taken over
        self.raised = self.raise_condition = self.fail_condition = NOTHING
        self.callees: dict[str, None] = {}
        self.overridden: set[str] = set()  # members of a parameter, taken from several classes
        self.not_followed: set[str] = set()  # at some call
        self.wanted: dict[Any, None] = {}  # words to be sought, and dispatchers
        self.has_read_shared = self.has_shared_its_own = False
        self.is_thrifty = False  # follows only the calls that are tiny or are given a label
        self.guide: frozenset[str] = frozenset()  # callees that are followed whatever the fuel
        self.has_lost_a_key = False  # under which a function is registered
        self.hands_on_a_source = False  # a function that gives out a label, which may be stored
        self.has_dropped_a_doubt = False
        self.has_stored_a_label = False  # through a summary, which may have lost an alias
        self.is_showing = False  # an object to a port, so that a `__repr__` that logs can end
        self.is_rough = False
        self.touches_ports = False
        self.offers_labels = False

    def release(self) -> None:
        """Breaks the run's cycles, so that it is freed at once and needs no collector."""
        objects = [*self.objects.values(), *self.inputs.values(), *self.shared.values()]
        for obj in objects:
            if children := obj.children:
                for child in children.values():
                    objects += child.refs
                obj.children = None
        for name in self.__slots__:
            delattr(self, name)

    def ask(self, question: Question) -> Any:
        answer = self.asked.get(question)
        if answer is None:
            answer = self.world.known.get(question)
            if answer is None:
                answer = self.world.learn(question)
            self.asked[question] = answer
        return answer

    def function(self, unit: str) -> FunctionInfo:
        info: FunctionInfo = self.ask(("function", unit))
        return info

    def cls(self, cls: str) -> ClassInfo:
        info: ClassInfo = self.ask(("class_facts", cls))
        return info

    def member(self, cls: str, name: str, after: str | None = None) -> MemberInfo:
        question = ("member", cls, name, after)
        info: MemberInfo = self.asked.get(question) or self.ask(question)
        return info

    def attribute(self, name: str) -> AttributeInfo:
        question = ("attribute", name)
        info: AttributeInfo = self.asked.get(question) or self.ask(question)
        return info

    def step(self, kind: str, site: int, text: str = "") -> Step:
        return (kind, self.frame.unit, site, text)

    @property
    def may_have_labels(self) -> bool:
        """False while nothing in reach has a label, so that writes need no checking."""
        return self.atoms.any or bool(self.needs) or self.has_read_shared

    @property
    def is_conditional(self) -> bool:
        """Whether a label has decided that control came here."""
        return bool(self.state.condition.bits) or (CONDITION,) in self.needs

    @property
    def is_costly(self) -> bool:
        if self.is_sparing and (self.foreign_cost > bounds.FAR or self.callee_cost > bounds.COSTLY):
            return True
        return is_costly(self.callee_cost, self.foreign_cost)

    def add_cost(self, function: FunctionInfo, cost: int, foreign_cost: int) -> None:
        is_foreign = function.module != self.root.function.module
        self.callee_cost = min(self.callee_cost + cost, _MOST_COST)
        self.foreign_cost = min(
            self.foreign_cost + (cost if is_foreign else foreign_cost), _MOST_COST
        )

    def subcontext(self, *place: Any) -> int:
        return self.contexts.setdefault((self.frame.context, *place), len(self.contexts) + 1)

    def controlling(self, value: Value, step: Step | None = None) -> Value:
        """The value's labels, as those of a flow through control."""
        bits = self.atoms.as_implicit(value.bits) if self.implicit else 0
        return Value(bits, (), step, value) if bits else NOTHING
