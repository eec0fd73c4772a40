"""Branches label what they change, until the paths meet again."""

from probe import clean, sink, source


def assigned_in_a_branch():
    size, page = "short", "home"
    if len(source()) > 3:
        size = "long"
    sink(size)  # leak
    sink(page)


def sink_in_a_branch():
    if source().isdigit():
        sink("number")  # leak
    else:
        sink("text")  # leak
    sink("done")


def later_arms_depend_on_earlier_tests():
    for mode in (1, 2):
        if mode == 1:
            sink("first")
        elif source().isdigit():
            pass
        else:
            sink("last")  # leak


def public_test_inside_a_secret_one(flag):
    if source().isdigit():
        if flag:
            sink("inner")  # leak
    if flag:
        sink("outer")


public_test_inside_a_secret_one(True)


def overwritten_after_the_paths_meet():
    size = "short"
    if len(source()) > 3:
        size = "long"
    sink(size)  # leak
    size = "unknown"
    sink(size)


def through_two_branches():
    first = second = other = False
    if source().isdigit():
        first = True
    if not first:
        second = True
    if not other:
        other = True
    sink(second)  # leak
    sink(other)


def cleaned_condition():
    if source() == "red":
        sink("red")  # leak
    if clean(source()) == "***":
        sink("masked")


def equality_clears_nothing():
    word = source()
    if word == "red":
        sink(word)  # leak
    sink("done")


def comparisons():
    word = source()
    sink(word < "c")  # leak
    sink(word in ("red", "7"))  # leak
    sink("e" in word)  # leak
    sink(not word.strip("7"))  # leak
    sink("a" < "c")


def identity():
    found = {"red": "a"}.get(source())
    sink(found is None)  # leak
    sink({"red": "a"}.get("blue") is None)


def dead_branch():
    live = dead = 0
    if source().isdigit():
        live = 1
        if 2 < 1:
            dead = 1
    sink(live)  # leak
    sink(dead)


def other_field_in_the_condition():
    row = {"pin": source(), "page": "home"}
    if row["pin"].isdigit():
        sink("numeric")  # leak
    if row["page"].isalpha():
        sink("named")


assigned_in_a_branch()
sink_in_a_branch()
later_arms_depend_on_earlier_tests()
overwritten_after_the_paths_meet()
through_two_branches()
cleaned_condition()
equality_clears_nothing()
comparisons()
identity()
dead_branch()
other_field_in_the_condition()
