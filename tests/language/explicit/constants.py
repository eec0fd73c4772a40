"""Folded constants: dead branches carry nothing, and computed indices resolve."""

from probe import clean, sink, source

DEBUG = False
verbose = False


def turn_on():
    global verbose
    verbose = True


def arithmetic():
    base = 86
    sink(source() if 7 * 42 - base > 200 else "a")  # leak
    sink(source() if 7 * 42 - base > 300 else "a")


def chained_comparison():
    size = 17 // 5 + 2**2 % 3
    sink(source() if 3 < size <= 4 else "a")  # leak
    sink(source() if 4 < size <= 9 else "a")


def boolean_operators():
    ready, missing = True, None
    sink(source() if ready and missing is None else "a")  # leak
    sink(source() if not ready or missing else "a")


def string_operations():
    mode = "Read-Only".lower().split("-")[0]
    sink(source() if mode.startswith("re") and len(mode) == 4 else "a")  # leak
    sink(source() if "write" in mode else "a")


def elif_chain():
    grade = "ABC"[1]
    if grade == "A":
        first, second = source(), source()
    elif grade == "B":
        first, second = source(), "b"
    else:
        first, second = source(), source()
    sink(first)  # leak
    sink(second)


def match_on_a_constant():
    match "ABC"[2]:
        case "A":
            sink(source())  # unreachable
        case "B" | "C":
            sink(source())  # leak
        case _:
            sink(source())  # unreachable


def computed_index():
    row, half = ["a", "b", source()], 1
    sink(row[half * 2])  # leak
    sink(row[half - 1])
    sink(row[len(row) - 2])


def computed_key():
    table = {"key_1": source(), "key_2": "b"}
    sink(table[f"key_{3 - 2}"])  # leak
    sink(table["key_" + str(2)])


def loops_that_never_run():
    live = dead = "a"
    for _ in range(1):
        live = source()
    for _ in ():
        dead = source()
    while 0:
        dead = source()
    sink(live)  # leak
    sink(dead)


def module_constant():
    sink("a" if DEBUG else source())  # leak
    sink(source() if DEBUG else "a")


def module_variable_that_changes():
    turn_on()
    sink(source() if verbose else "a")  # leak
    sink(clean(source()) if verbose else "a")


def counter_is_not_constant():
    count = 0
    for _ in range(50):
        if count == 40:
            sink(source())  # leak
        count += 1
    sink(count)


def flag_changed_by_a_callee():
    def enable(options):
        options["on"] = True

    changed, unchanged = {"on": False}, {"on": False}
    enable(changed)
    sink(source() if changed["on"] else "a")  # leak
    sink(source() if unchanged["on"] else "a")


def emptiness_changes():
    row = []
    sink(source() if row else "a")
    row.append(1)
    sink(source() if row else "a")  # leak


def too_big_to_fold():
    sink(source() if len("ab" * 10**5) > 7**3000 % 5 else "a")  # leak
    sink("b" if len("ab" * 10**5) > 7**3000 % 5 else "a")


arithmetic()
chained_comparison()
boolean_operators()
string_operations()
elif_chain()
match_on_a_constant()
computed_index()
computed_key()
loops_that_never_run()
module_constant()
module_variable_that_changes()
counter_is_not_constant()
flag_changed_by_a_callee()
emptiness_changes()
too_big_to_fold()
