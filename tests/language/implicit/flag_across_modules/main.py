"""A flag set under a secret in one module is tested in another."""

import flags
import report
from probe import source

if source().isdigit():
    flags.numeric = True
flags.ready = True
report.show()
