"""A star import binds the public names, over what was there."""

from first import *
from probe import sink
from second import *

_hidden = "public"
from third import *

sink(KEY)  # leak
sink(NAME)
sink(LATE)  # leak
sink(_hidden)
