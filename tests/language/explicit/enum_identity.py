"""Two members of an enumeration are one object only if their values are equal."""

import enum

from probe import sink, source


class Mode(enum.Enum):
    LOUD = 1
    VERBOSE = 1
    QUIET = 2


def chosen_by_member():
    alias, other = Mode.VERBOSE, Mode.QUIET
    sink(source() if alias is Mode.LOUD else "")  # leak
    sink(source() if other is Mode.LOUD else "")


chosen_by_member()
