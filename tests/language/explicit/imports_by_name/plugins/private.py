from probe import source

KEY = source()
