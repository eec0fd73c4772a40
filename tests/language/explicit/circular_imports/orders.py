from probe import sink, source

KEY = source()
NAME = "demo"

import billing


def place():
    billing.charge(KEY, NAME)


def record(key, name):
    sink(key)  # leak
    sink(name)
