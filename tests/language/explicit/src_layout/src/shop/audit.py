from probe import sink

from shop import settings


def record(detail):
    sink(detail)  # leak
    sink(settings.NAME)
