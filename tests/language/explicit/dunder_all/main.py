"""`__all__` decides what a star import binds."""

from defaults import *
from probe import sink
from settings import *

sink(KEY)  # leak
sink(NAME)
sink(_TOKEN)  # leak
sink(PAGE)
