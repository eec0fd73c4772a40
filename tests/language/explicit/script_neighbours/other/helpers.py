from probe import source

KEY = "public"
NAME = source()
