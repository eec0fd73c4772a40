"""Functions that a decorator in another module has registered stay apart by key."""

import formats
from probe import sink, source
from table import FORMATS

sink(FORMATS["plain"](source()))  # leak
sink(FORMATS["stars"](source()))
