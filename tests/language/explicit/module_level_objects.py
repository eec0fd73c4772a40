"""Objects that the module body itself makes in unusual ways."""

from probe import sink, source

try:
    raise ExceptionGroup("both", [KeyError(source()), OSError("disk")])
except* KeyError as missing:
    sink(missing.exceptions[0].args)  # leak
except* OSError as broken:
    sink(broken.exceptions[0].args)


class Stamped(type):
    def __call__(cls, stamp, page):
        made = super().__call__()
        made.stamp, made.page = stamp, page
        return made


class Letter(metaclass=Stamped):
    pass


letter = Letter(source(), "one")
sink(letter.stamp)  # leak
sink(letter.page)
