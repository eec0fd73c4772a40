from core import Writer
from probe import sink


class Printer(Writer):
    kind = "printer"

    def write(self, heading, row):
        sink(heading)
        sink(row)  # leak
