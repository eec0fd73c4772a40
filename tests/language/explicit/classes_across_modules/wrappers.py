from probe import source


def with_key(method):
    return lambda self: method(self, source())
