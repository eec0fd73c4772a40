WRITERS = {}
_loggers = {}


class Registering(type):
    def __init__(cls, name, bases, namespace):
        super().__init__(name, bases, namespace)
        if "kind" in namespace:
            WRITERS[namespace["kind"]] = cls


class Writer(metaclass=Registering):
    pass


class Database:
    def execute(self, statement, values):
        return len(values)


class Service:
    def __init__(self):
        self.audit = None

    def pay(self, amount, card):
        self.audit.note(amount, card)


class Logger:
    def __init__(self):
        self.handlers = []

    def info(self, topic, detail):
        for handler in self.handlers:
            handler.emit(topic, detail)


def get_logger(name):
    if name not in _loggers:
        _loggers[name] = Logger()
    return _loggers[name]


service = Service()
