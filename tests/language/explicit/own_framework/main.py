from billing import charge
from probe import sink, source
from views import app


def pages():
    sink(app.handle("/debug"))  # leak
    sink(app.handle("/about"))


def payment():
    charge(source())


pages()
payment()
