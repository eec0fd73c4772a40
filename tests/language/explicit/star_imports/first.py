from probe import source

KEY = NAME = source()
LATE = "public"
