from probe import source


def key():
    return source()


def name():
    return "demo"


class Client:
    def __init__(self):
        self.key, self.name = key(), name()
