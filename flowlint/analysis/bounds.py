"""Every bound of the analysis. docs/analysis.md says what each one costs."""

# Values.
CONSTANTS = 6  # alternatives in one value
TEXT_LENGTH = 2000  # characters of a folded string
NUMBER_BITS = 256  # of a folded integer
TEMPLATE_LENGTH = 80  # characters kept of a string that is partly known
KEYS = 256  # constant keys or indices kept apart in one container
OUTSIDE_NAME_PARTS = 8

# Summaries.
PATH_DEPTH = 4  # steps from a parameter
SUMMARY_OBJECTS = 16  # new objects that keep their structure
SUMMARY_DEPTH = 4  # levels of them
SUMMARY_EFFECTS = 32  # writes that stay apart
INPUTS_PER_VALUE = 8  # paths that one value can derive from
OPEN_PATHS = 16  # paths whose class or callee a caller may supply
SHARED_WRITES = 32  # module-level locations listed as written
SPECIALISATIONS = 12  # of one function, for the classes of its arguments
CALLBACK_SPECIALISATIONS = 400  # of one function, for the functions among its arguments
SPECIALISING_ROUNDS = 6
OVERRIDES = 4  # subclasses' methods followed from a call that carries no port's label
REVISIONS = 40  # of one summary, in a recursion, that its callers are told of
NESTED_RUNS = 40  # beyond this, a callee waits its turn and its caller is run again

# Following calls directly.
SMALL_COST = 1500  # operations, callees included, of a function that is always followed in full
FUEL = 20_000  # operations for following the calls of one function
INLINE_DEPTH = 24
UNROLLED_PASSES = 16

# Work on one function, beyond which it is reported as not checked.
OPERATIONS = 400_000
OPERATIONS_PER_SITE = 60

# Traces keep their two ends.
TRACE_HEAD = 20
TRACE_TAIL = 30
