import state
from probe import sink


def show():
    sink(state.key)  # leak
    sink(state.name)
    sink(state.cache["key"])  # leak
    sink(state.cache["name"])
