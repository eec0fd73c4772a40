from events import Exporter
from probe import sink


class Printer(Exporter):
    def write(self, heading, row):
        sink(heading)
        sink(row)  # leak


class Counter(Exporter):
    def write(self, heading, row):
        return len(row)
