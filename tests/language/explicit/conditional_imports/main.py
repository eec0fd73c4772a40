"""Imports in branches, handlers and functions."""

import sys
from typing import TYPE_CHECKING

from probe import sink

try:
    from not_installed import KEY, NAME
except ImportError:
    from settings import KEY, NAME

if TYPE_CHECKING:
    from settings import KEY as hinted
else:
    from settings import NAME as hinted

if len(sys.argv) >= 1:
    import settings as backend
else:
    import fallback as backend

sink(KEY)  # leak
sink(NAME)
sink(backend.KEY)  # leak
sink(backend.NAME + hinted)  # false alarm


def imported_in_a_function():
    from settings import KEY, NAME

    sink(KEY)  # leak
    sink(NAME)


imported_in_a_function()
