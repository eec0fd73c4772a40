import core
from probe import source


def export():
    core.WRITERS["printer"]().write("card", source())


def insert():
    core.Database().execute("insert", [source()])


def pay():
    core.service.pay(5, source())


def refund():
    core.get_logger("refunds").info("refund", source())
