from core import get_logger
from probe import sink


class Syslog:
    def emit(self, topic, detail):
        sink(topic)
        sink(detail)  # leak


class Nowhere:
    def emit(self, topic, detail):
        pass


def install():
    get_logger("refunds").handlers.append(Syslog())
