import scanner
import stock
from probe import sink


def cheap():
    depot, crate = stock.stocked()
    scanner.scan(crate)
    sink([each.lot for each in depot.shelf.crates])  # leak
    sink([each.lot for each in depot.returns.crates])


def costly():
    depot, crate = stock.busy_day()
    scanner.sign(crate)
    sink(depot.shelf.inspector)  # leak
    sink(depot.returns.inspector)


cheap()
costly()
