from probe import sink

from ..settings import KEY, NAME

sink(KEY)  # leak
sink(NAME)
