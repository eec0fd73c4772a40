import orders
from orders import KEY, NAME
from probe import sink

sink(KEY)  # leak
sink(NAME)


def charge(key, name):
    orders.record(key, name)
