"""A star import replaces what was bound before it, and is replaced by what comes after."""

from probe import sink

early = "default"
from overrides import *

late = "default"

sink(early)  # leak
sink(late)
