"""A script imports the module beside it, not its namesake elsewhere."""

import helpers
from probe import sink

sink(helpers.KEY)  # leak
sink(helpers.NAME)
