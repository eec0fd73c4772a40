from probe import source

KEY = source()
NAME = "demo"
