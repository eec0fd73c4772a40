"""What each kind of pattern binds."""

import dataclasses

from probe import sink, source


@dataclasses.dataclass
class Login:
    user: str
    password: str


class Point:
    __match_args__ = ("y", "x")

    def __init__(self, x, y):
        self.x = x
        self.y = y


def capture():
    match source():
        case word:
            sink(word)  # leak
    match "public":
        case word:
            sink(word)


def sequence():
    match ["login", source()]:
        case [command, argument]:
            sink(argument)  # leak
            sink(command)


def sequence_with_star():
    match ("login", "now", source()):
        case (command, *rest):
            sink(rest)  # leak
            sink(command)


def mapping():
    match {"user": "ann", "pin": source()}:
        case {"user": user, "pin": pin}:
            sink(pin)  # leak
            sink(user)


def mapping_with_rest():
    match {"user": "ann", "pin": source()}:
        case {"user": user, **rest}:
            sink(rest)  # leak
            sink(user)


def class_by_keyword():
    match Login("ann", source()):
        case Login(password=password, user=user):
            sink(password)  # leak
            sink(user)


def dataclass_by_position():
    match Login("ann", source()):
        case Login(user, password):
            sink(password)  # leak
            sink(user)


def match_args():
    match Point(source(), "0"):
        case Point(first, second):
            sink(second)  # leak
            sink(first)


def builtin_class_binds_the_subject():
    match (source(), 3):
        case (str(word), int(number)):
            sink(word)  # leak
            sink(number)


def alternatives_and_as():
    match ("set", source()):
        case ("get" | "set") as verb, str() as word:
            sink(word)  # leak
            sink(verb)


def binding_survives_a_failed_guard(flag):
    word = other = "public"
    match source():
        case word if flag:
            other = "matched"
    sink(word)  # leak
    sink(other)


binding_survives_a_failed_guard(False)


def wildcard_covers_all(mode):
    covered = uncovered = source()
    match mode:
        case 1:
            covered = uncovered = "one"
        case _:
            covered = "other"
    sink(uncovered)  # leak
    sink(covered)


wildcard_covers_all(2)


capture()
sequence()
sequence_with_star()
mapping()
mapping_with_rest()
class_by_keyword()
dataclass_by_position()
match_args()
builtin_class_binds_the_subject()
alternatives_and_as()
