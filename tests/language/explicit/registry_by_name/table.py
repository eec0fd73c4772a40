FORMATS = {}


def known_as(key):
    def remember(function):
        FORMATS[key] = function
        return function

    return remember
