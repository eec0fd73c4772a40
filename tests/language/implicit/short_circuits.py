"""Short circuits, conditional expressions and `match`."""

from probe import sink, source


def conditional_expression():
    sink("number" if source().isdigit() else "text")  # leak
    sink("number" if "7".isdigit() else "text")


def right_of_and():
    source().isdigit() and sink("number")  # leak
    sink("first") and source().isdigit()


def right_of_or():
    source().isdigit() or sink("text")  # leak
    sink("done")


def value_of_and():
    sink(source().isdigit() and "number")  # leak
    sink(False and source().isdigit())


def walrus_that_may_be_skipped():
    late = early = 0
    (early := 1) and source().isdigit() and (late := 1)
    sink(late)  # leak
    sink(early)


def chained_comparison():
    calls = []

    def bound(name):
        calls.append(name)
        return 3

    len(source()) < 4 < bound("skipped")
    sink(calls)  # leak
    sink(0 < 4 < 5)


def literal_patterns():
    match source():
        case "red":
            sink("red")  # leak
        case _:
            sink("other")  # leak
    sink("done")


def guard_of_a_pattern():
    kind = page = "none"
    match "login":
        case "login" if source().isdigit():
            kind = "pin"
    sink(kind)  # leak
    sink(page)


def shape_of_a_sequence():
    match source().split():
        case [_]:
            sink("one word")  # leak
    match ["a"]:
        case [_]:
            sink("one word")


def pattern_tests_one_position():
    pair = ("login", source())
    match pair:
        case (_, "red"):
            sink("red")  # leak
    match pair:
        case ("login", _):
            sink("login")


def any_stops_early():
    def visit(number):
        sink(number)  # leak
        return number == len(source())

    any(visit(number) for number in range(5))
    sink("done")


conditional_expression()
right_of_and()
right_of_or()
value_of_and()
walrus_that_may_be_skipped()
chained_comparison()
literal_patterns()
guard_of_a_pattern()
shape_of_a_sequence()
pattern_tests_one_position()
any_stops_early()
