"""A secret chooses which import binds a name."""

import theme
from probe import sink
from theme import colour


def show():
    sink(theme.BACKGROUND)  # leak
    sink(colour())  # leak
    sink(theme.FONT)


show()
