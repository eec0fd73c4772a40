"""Packages with no `__init__.py`."""

import company.auth.keys
from company.site import keys
from probe import sink

sink(company.auth.keys.KEY)  # leak
sink(keys.KEY)
