"""A package under `src/`."""

from shop.audit import record
from shop.settings import KEY

record(KEY)
