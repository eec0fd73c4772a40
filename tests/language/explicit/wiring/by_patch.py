import core
from probe import sink


def traced(self, statement, values):
    sink(statement)
    sink(values)  # leak


def install():
    core.Database.execute = traced
