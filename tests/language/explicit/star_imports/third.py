from fourth import *
from probe import source

_hidden = source()
