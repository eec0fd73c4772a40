from events import Exporter, logins, payments, refunds, show
from probe import source


def log_in():
    logins.emit("login", "ann", source())


def pay():
    payments.emit("paid", 5, source())


def refund():
    refunds.emit("refunded", 5, source())


def export():
    for kind in Exporter.kinds:
        kind().write("card", source())


def display():
    show(source(), "card")
