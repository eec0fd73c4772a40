class Crate:
    def __init__(self):
        self.lot, self.place = "none", None


class Place:
    def __init__(self):
        self.crates, self.inspector = [], "nobody"

    def put(self, crate):
        self.crates.append(crate)
        crate.place = self


class Depot:
    def __init__(self):
        self.dock, self.shelf, self.returns = Place(), Place(), Place()


def receive(depot):
    crate = Crate()
    depot.dock.put(crate)
    return crate


def shelve(depot):
    while depot.dock.crates:
        depot.shelf.put(depot.dock.crates.pop())


def stocked():
    depot = Depot()
    depot.returns.put(Crate())
    crate = receive(depot)
    shelve(depot)
    return depot, crate


def busy_day():
    depots = [stocked(), stocked(), stocked(), stocked()]
    return depots[0]
