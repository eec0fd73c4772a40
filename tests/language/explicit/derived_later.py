from dataclasses import dataclass, field, replace

from probe import sink, source


@dataclass
class Login:
    word: str
    header: str = field(init=False)

    def __post_init__(self):
        self.header = "Basic " + self.word


def a_copy_is_initialised_again():
    sink(replace(Login("guest"), word=source()).header)  # leak
    sink(replace(Login(source()), word="guest").header)


def unlock():
    try:
        raise KeyError(source())
    except KeyError as error:
        raise PermissionError("locked") from error


def the_cause_of_what_a_callee_raises():
    try:
        unlock()
    except PermissionError as error:
        sink(repr(error.__cause__))  # leak
        sink(repr(error))


a_copy_is_initialised_again()
the_cause_of_what_a_callee_raises()
