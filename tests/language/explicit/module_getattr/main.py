"""A module's `__getattr__` answers only for missing names."""

import settings
from probe import sink

sink(settings.KEY)  # leak
sink(settings.NAME)
