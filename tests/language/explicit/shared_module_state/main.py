"""One module writes what another reads."""

import report
import state
from probe import source
from state import cache

state.key = source()
state.name = "demo"
cache["key"] = source()
cache["name"] = "demo"
report.show()
