"""A secret chooses which module is used."""

import loud
import quiet
from probe import sink, source

backend = loud if source().isdigit() else quiet
backend.notify()
sink(backend.NAME)  # leak
sink(loud.NAME)
