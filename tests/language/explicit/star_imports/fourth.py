from probe import source

LATE = source()
