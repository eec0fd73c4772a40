"""Every bound of the analysis. docs/analysis.md says what each one costs."""

from typing import NamedTuple


class Detail(NamedTuple):
    """How much a summary keeps apart."""

    objects: int  # new objects that keep their fields
    levels: int  # of such objects
    effects: int  # writes, besides those to a parameter's own attributes
    shared_effects: int  # writes of inputs to shared objects
    paths: int  # that one value derives from, or that reach one port
    ends: int  # writes to one port that get a trace of their own
    open_paths: int  # whose class or callee a caller may supply


FINE = Detail(objects=8, levels=3, effects=12, shared_effects=6, paths=6, ends=32, open_paths=8)
COARSE = Detail(objects=2, levels=1, effects=2, shared_effects=1, paths=3, ends=1, open_paths=2)
COSTLY = 150  # operations in other modules, through callees, from which a summary is coarse
COSTLY_WITHIN_A_MODULE = 2500
MANY_CALLEES = 4  # a function with fewer only passes things on, and keeps a fine summary
MANY_CALLEES_WHEN_SPARING = 2

# Operations on code that reaches far into other modules, in the whole project, after which the
# analysis becomes sparing: such code is then summarised coarsely and followed less far.
EFFORT = 15_000
EARLIEST_FORECAST = 12  # from this fraction of it on, it is enough to be on course for it
SMALLEST_SAMPLE = 100  # functions that such a forecast is taken to rest on
FAR = 40  # operations in other modules, through callees, that make code count as such

# Values.
CONSTANTS = 6  # alternatives in one value
OBJECTS = 6  # that one value can be, besides functions and classes
CALLABLES = 24
CERTAIN_OBJECTS = 2  # past which what the shared ones among them hold is doubtful
MARKINGS = 3  # ways in which one input can be partly cleared
VERDICTS = 2  # first items of a returned tuple whose truth can show that a check was passed
DERIVATIONS = 3  # steps back to a value whose later test counts for what was made from it
SHOWN_LEVELS = 2  # of containers, in which an object still counts only as it shows itself
ENTRIES_APART = 5  # labelled items of a dictionary that a loop takes one by one, with their keys
TEXT_LENGTH = 2000  # characters of a folded string
NUMBER_BITS = 256  # of a folded integer
TEMPLATE_LENGTH = 80  # characters kept of a string that is partly known
TEMPLATE_TAIL = 24  # and from its end
KEYS = 256  # constant keys or indices kept apart in one container
OUTSIDE_NAME_PARTS = 8

# Summaries.
PATH_DEPTH = 4  # steps from a parameter
SHARED_PATH_DEPTH = 2  # steps into a library's object at module level
SHARED_DEPTH = 2  # levels of the objects that a function stores at module level
EXCEPTIONS = 3  # classes of exception that stay apart
SHARED_WRITES = 32  # module-level locations listed as written

# Which functions are run, and how often.
SPECIALISATIONS = 4  # of one function, for the classes of its arguments
CALLBACK_SPECIALISATIONS = 400  # of one function, for the functions among its arguments
SEARCHES_WHEN_SPECIALISED = 100_000  # objects gone through, past which it is given up
SPECIALISING_ROUNDS = 6
NEED_REVISIONS = 2  # after which a summary tracks whole parameters, not single attributes
UNWOUND_CALLS = 2  # that an exception with a label leaves before its callers are no longer sought
REACH = 2  # functions and objects in a row that only hold what gives out a label
USERS_TO_GLANCE_AT = 20  # of a source's last name, past which each is looked at before it is run
FEW_USERS = 30  # of a name, past which a method's callers are sought by its class instead
MANY_USERS = 100  # of a shared instance, past which only readers of labelled attributes run
SPREAD = 20  # functions that give out one label from a shared object, after which it is smeared
OVERRIDES = 4  # subclasses' methods followed from a call that carries no port's label
SUBCLASSES_TO_TELL_APART = 24  # for which a method with a finding is run one by one
FAMILY_WHEN_SPARING = 8  # classes, up to which an entry passes their labelled fields to helpers
REPEATS = 6  # runs of one function for changes that bring no label anywhere new
REPEATS_OF_COSTLY = 1
NESTED_RUNS = 40  # beyond this, a callee waits its turn and its caller is run again

# Following calls directly.
SMALL_COST = 60  # operations in other modules, up to which a function is always followed in full
SMALL_COST_WHEN_SPARING = 25  # in any of its callees
FUEL = 1200  # operations for following the calls of one function
FUEL_WHEN_SPARING = 400
FUEL_PER_OPERATION = 8  # more for each that its quick run took
FUEL_FOR_OTHER_MODULES = 2  # extra, for each site of a callee in another module
FUEL_FOR_IMPLICIT_FLOWS = 8  # times as much, since one false condition labels much
MOST_FUEL = 12_000
FUEL_FOR_A_SCRIPT = 60_000
TINY_SIZE = 12  # sites of a callee that a costly function follows even if it gives it no label
HELPER_SIZE = 50  # sites of a plain function that is summed up even when sparing
METACLASS_HOOK_SIZE = 60  # sites, up to which it is run for each class that it makes
TOO_FAR_TO_FOLLOW = 1000  # operations in other modules, from which a precise run is thrifty
THRIFTY_FUEL = 600
THRIFTY_DEPTH = 3  # to which it follows the others
GUIDED_RUNS = 3  # of a function with findings, each along the traces of the one before
OPERATIONS_WHEN_GUIDED = 4000
OBJECTS_PER_OPERATION = 12  # merged or searched, that use as much fuel as one operation
INLINE_DEPTH = 24
RE_ENTRIES = 4  # of one function
RE_ENTRIES_IN_A_SCRIPT = 12  # while no label decides on them
NESTED_CALLS = 80  # counting those that wrappers and libraries make
UNROLLED_PASSES = 16
PASSES_IN_COSTLY_CODE = 5  # of a loop that has not settled by then
PASSES_WHEN_SPARING = 3
SEARCHES_WHEN_SPARING = 1500  # objects gone through, past which such a loop gets no further pass

# Work on one function, beyond which it is reported as not checked.
OPERATIONS = 400_000
OPERATIONS_PER_SITE = 60

# Traces keep their two ends.
TRACE_HEAD = 20
TRACE_TAIL = 30
