def by_name(**factories):
    def decorate(function):
        def wrapper():
            return function(**{name: make() for name, make in factories.items()})

        return wrapper

    return decorate


def in_order(*factories):
    return lambda: [make() for make in factories]
