"""What exceptions carry."""

import sys

from probe import sink, source


class RejectedError(Exception):
    def __init__(self, detail, code):
        super().__init__("rejected")
        self.detail = detail
        self.code = code


def fail(message):
    raise ValueError(message)


def message():
    try:
        raise ValueError(source())
    except ValueError as error:
        sink(str(error))  # leak
    try:
        raise ValueError("public")
    except ValueError as error:
        sink(str(error))


def through_a_call():
    try:
        fail(source())
    except Exception as error:
        sink(error.args[0])  # leak
    try:
        fail("public")
    except Exception as error:
        sink(error.args[0])


def fields():
    try:
        raise RejectedError(source(), 403)
    except RejectedError as error:
        sink(error.detail)  # leak
        sink(error.code)


def handler_is_chosen_by_type(flag):
    try:
        if flag:
            raise RejectedError(source(), 403)
        raise OSError("public")
    except RejectedError as error:
        sink(error.detail)  # leak
    except OSError as error:
        sink(error)


handler_is_chosen_by_type(True)
handler_is_chosen_by_type(False)


def base_class_in_a_tuple():
    try:
        raise KeyError(source())
    except (OSError, LookupError) as error:
        sink(error)  # leak
        sink("lookup failed")


def raised_again():
    try:
        try:
            fail(source())
        except ValueError:
            raise
    except ValueError as error:
        sink(error)  # leak
    try:
        try:
            fail(source())
        except ValueError:
            raise OSError("public") from None
    except OSError as error:
        sink(str(error))


def cause():
    try:
        raise OSError("public") from ValueError(source())
    except OSError as error:
        sink(error.__cause__)  # leak
        sink(error.args)


def context():
    try:
        try:
            fail(source())
        except ValueError:
            raise OSError("public")
    except OSError as error:
        sink(error.__context__)  # leak
        sink(error.args)


def assertion_message(ready):
    try:
        assert ready, source()
    except AssertionError as error:
        sink(error)  # leak
    try:
        assert ready, "public"
    except AssertionError as error:
        sink(error)


assertion_message(False)


def failed_conversion_quotes_its_input():
    try:
        int(source())
    except ValueError as error:
        sink(str(error))  # leak
    try:
        int("public")
    except ValueError as error:
        sink(str(error))


def missing_key_is_quoted():
    try:
        {"a": 1}[source()]
    except KeyError as error:
        sink(error)  # leak
    try:
        {"a": 1}["b"]
    except KeyError as error:
        sink(error)


def current_exception():
    try:
        fail(source())
    except ValueError:
        sink(sys.exc_info()[1])  # leak
        sink("failed")


def notes():
    noted, plain = ValueError("a"), ValueError("b")
    noted.add_note(source())
    plain.add_note("public")
    sink(noted.__notes__)  # leak
    sink(plain.__notes__)


def exception_group():
    try:
        raise ExceptionGroup("many", [ValueError(source()), OSError("public")])
    except* ValueError as group:
        sink(group.exceptions[0])  # leak
    except* OSError:
        sink("system error")


def several_star_handlers_run():
    word = other = "public"
    try:
        raise ExceptionGroup("many", [ValueError(), OSError()])
    except* ValueError:
        word = source()
    except* OSError:
        sink(word)  # leak
        sink(other)


message()
through_a_call()
fields()
base_class_in_a_tuple()
raised_again()
cause()
context()
failed_conversion_quotes_its_input()
missing_key_is_quoted()
current_exception()
notes()
exception_group()
several_star_handlers_run()
