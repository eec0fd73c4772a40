"""Whether an exception is raised, and which."""

import contextlib

from probe import sink, source


def validate(word):
    if word.isdigit():
        raise ValueError("a number")


def handler_runs_or_not():
    try:
        validate(source())
    except ValueError:
        sink("refused")  # leak
    else:
        sink("accepted")  # leak
    finally:
        sink("checked")
    sink("done")


def rest_of_the_body_is_skipped():
    before = after = False
    try:
        before = True
        validate(source())
        after = True
    except ValueError:
        pass
    sink(after)  # leak
    sink(before)


def two_callers():
    try:
        validate(source())
    except ValueError:
        sink("refused")  # leak
    try:
        validate("7")
    except ValueError:
        sink("refused")


def failed_conversion():
    try:
        int(source())
    except ValueError:
        sink("text")  # leak
    try:
        int("public")
    except ValueError:
        sink("text")


def division_by_zero():
    try:
        1 / (len(source()) - 1)
        sink("divided")  # leak
    except ZeroDivisionError:
        pass
    sink("done")


def missing_key():
    try:
        {"red": 1}[source()]
    except KeyError:
        sink("unknown")  # leak
    try:
        {"red": source()}["blue"]
    except KeyError:
        sink("unknown")


def index_out_of_range():
    try:
        source()[3]
    except IndexError:
        sink("short")  # leak
    sink("done")


def failed_unpacking():
    try:
        _, _ = source().split()
    except ValueError:
        sink("not two words")  # leak
    sink("done")


def assertion():
    try:
        sink("before")
        assert source().isdigit()
        sink("after")  # leak
    except AssertionError:
        pass


def type_of_the_exception():
    try:
        raise KeyError if source().isdigit() else OSError
    except KeyError:
        sink("key")  # leak
    except OSError:
        pass
    sink("done")


def secret_message_of_a_certain_exception():
    try:
        raise ValueError(source())
    except ValueError as error:
        sink("failed")
        sink(error)  # leak


def passes_an_inner_handler():
    try:
        try:
            validate(source())
        except KeyError:
            pass
        sink("between")  # leak
    except ValueError:
        pass
    sink("done")


def variable_that_may_be_unbound():
    if source().isdigit():
        found = 1
    try:
        found
    except NameError:
        sink("unbound")  # leak (missed)
    sink("done")


def suppressed():
    with contextlib.suppress(ValueError):
        validate(source())
        sink("accepted")  # leak
    sink("done")


def manager_sees_the_exception():
    class Watch:
        def __enter__(self):
            sink("entered")

        def __exit__(self, kind, error, traceback):
            sink(kind is None)  # leak
            return True

    with Watch():
        validate(source())


def manager_decides_whether_to_swallow():
    class Sometimes:
        def __enter__(self):
            pass

        def __exit__(self, *details):
            return source().isdigit()

    try:
        with Sometimes():
            raise ValueError
        sink("swallowed")  # leak
    except ValueError:
        pass
    sink("done")


handler_runs_or_not()
rest_of_the_body_is_skipped()
two_callers()
failed_conversion()
division_by_zero()
missing_key()
index_out_of_range()
failed_unpacking()
assertion()
type_of_the_exception()
secret_message_of_a_certain_exception()
passes_an_inner_handler()
variable_that_may_be_unbound()
suppressed()
manager_sees_the_exception()
manager_decides_whether_to_swallow()
