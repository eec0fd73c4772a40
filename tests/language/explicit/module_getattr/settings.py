from probe import source

NAME = "demo"


def __getattr__(name):
    if name == "KEY":
        return source()
    raise AttributeError(name)
