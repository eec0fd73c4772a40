from probe import source


def scan(crate):
    crate.lot = source()


def sign(crate):
    crate.place.inspector = source()
