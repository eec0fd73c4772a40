"""The paths through `try`, and code that no path reaches."""

from probe import sink, source


def check(number):
    if number < 0:
        raise ValueError("negative")


def handler_sees_the_middle_of_the_body(number):
    word = other = "public"
    try:
        word = source()
        check(number)
        word = "public"
    except ValueError:
        sink(word)  # leak
        sink(other)


handler_sees_the_middle_of_the_body(-1)


def overwriting_may_be_skipped(number):
    skipped = certain = source()
    try:
        check(number)
        skipped = certain = "public"
    except ValueError:
        certain = "failed"
    sink(skipped)  # leak
    sink(certain)


overwriting_may_be_skipped(-1)


def else_does_not_see_the_handler(number):
    word = "public"
    try:
        check(number)
    except ValueError:
        word = source()
    else:
        sink(word)
    sink(word)  # leak


else_does_not_see_the_handler(1)
else_does_not_see_the_handler(-1)


def finally_overwrites():
    try:
        kept = wiped = source()
    finally:
        wiped = "public"
    sink(kept)  # leak
    sink(wiped)


def finally_runs_after_return():
    word = other = "public"
    try:
        word = source()
        return
    finally:
        sink(word)  # leak
        sink(other)


def overridden(first, second):
    try:
        return first
    finally:
        return second


def finally_overrides_the_result():
    sink(overridden("public", source()))  # leak
    sink(overridden(source(), "public"))


def evaluated_first(result, later):
    try:
        return result
    finally:
        result = later


def result_is_evaluated_before_finally():
    sink(evaluated_first(source(), "public"))  # leak
    sink(evaluated_first("public", source()))


def finally_runs_after_break():
    word = other = "public"
    for _ in range(2):
        try:
            other = source()
            break
        finally:
            word, other = other, "public"
    sink(word)  # leak
    sink(other)


def store_then_fail(box, value):
    box["value"] = value
    raise ValueError


def writes_before_a_raise_stay():
    box = {"name": "a", "value": ""}
    try:
        store_then_fail(box, source())
    except ValueError:
        sink(box["value"])  # leak
        sink(box["name"])


def check_then_wipe(box, number):
    box["first"] = ""
    check(number)
    box["second"] = ""


def callee_may_raise_before_it_overwrites():
    box = {"second": source(), "name": "a"}
    try:
        check_then_wipe(box, -1)
    except ValueError:
        pass
    sink(box["second"])  # leak
    sink(box["name"])


def after_return():
    sink(source())  # leak
    return
    sink(source())  # unreachable


def after_raise():
    word = other = "public"
    try:
        word = source()
        raise ValueError
        other = source()
    except ValueError:
        sink(word)  # leak
        sink(other)


def branch_that_leaves(flag):
    word = "public"
    if flag:
        word = source()
        sink(word)  # leak
        return
    sink(word)


branch_that_leaves(True)
branch_that_leaves(False)


finally_overwrites()
finally_runs_after_return()
finally_overrides_the_result()
result_is_evaluated_before_finally()
finally_runs_after_break()
writes_before_a_raise_stay()
callee_may_raise_before_it_overwrites()
after_return()
after_raise()
