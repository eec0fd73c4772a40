"""Syntax and built-ins that call special methods."""

from probe import sink, source


class Pair:
    """Its special methods give out `shown` and never `hidden`."""

    def __init__(self, shown, hidden):
        self.shown = shown
        self.hidden = hidden

    def __str__(self):
        return self.shown

    def __repr__(self):
        return self.shown

    def __add__(self, other):
        return self.shown

    def __rmatmul__(self, other):
        return self.shown

    def __neg__(self):
        return self.shown

    def __lt__(self, other):
        return self.shown

    def __call__(self):
        return self.shown

    def __getitem__(self, key):
        return self.shown

    def __iter__(self):
        yield self.shown

    def __len__(self):
        return len(self.shown)


def text():
    sink(str(Pair(source(), "b")))  # leak
    sink(str(Pair("a", source())))
    sink(f"{Pair(source(), 'b')!r}")  # leak
    sink(f"{Pair('a', source())!r}")


def binary_operator():
    sink(Pair(source(), "b") + 1)  # leak
    sink(Pair("a", source()) + source())


def reflected_operator():
    sink(1 @ Pair(source(), "b"))  # leak
    sink(1 @ Pair("a", source()))


def unary_operator():
    sink(-Pair(source(), "b"))  # leak
    sink(-Pair("a", source()))


def comparison():
    sink(Pair(source(), "b") < 1)  # leak
    sink(Pair("a", source()) < 1)


def calling():
    sink(Pair(source(), "b")())  # leak
    sink(Pair("a", source())())


def indexing():
    sink(Pair(source(), "b")[0])  # leak
    sink(Pair("a", source())[0])


def iterating():
    sink([*Pair(source(), "b")])  # leak
    sink([*Pair("a", source())])


def length():
    sink(len(Pair(source(), "b")))  # leak
    sink(len(Pair("a", source())))


def in_place_operator():
    class Log:
        def __init__(self):
            self.lines = []

        def __iadd__(self, line):
            self.lines.append(line)
            return self

    private, public = Log(), Log()
    alias = private
    alias += source()
    public += "a"
    sink(private.lines)  # leak
    sink(public.lines)


def item_methods_receive_their_arguments():
    class Remote:
        def __setitem__(self, key, value):
            sink(value)  # leak
            sink(key)

        def __delitem__(self, key):
            sink(key)  # leak

        def __contains__(self, key):
            sink(key)  # leak

    remote = Remote()
    remote["pin"] = source()
    del remote[source()]
    return source() in remote


def missing_attribute():
    class Lazy:
        page = "home"

        def __getattr__(self, name):
            return source()

    sink(Lazy().pin)  # leak
    sink(Lazy().page)


def attribute_writes():
    class Watched:
        def __setattr__(self, name, value):
            sink(value)  # leak
            sink(name)

    Watched().pin = source()


def allocation():
    class Token:
        def __new__(cls, value):
            token = super().__new__(cls)
            token.value, token.kind = value, "bearer"
            return token

    sink(Token(source()).value)  # leak
    sink(Token(source()).kind)


def iterator_protocol():
    class Once:
        def __init__(self, value):
            self.left = [value]

        def __iter__(self):
            return self

        def __next__(self):
            if self.left:
                return self.left.pop()
            raise StopIteration

    for word in Once(source()):
        sink(word)  # leak
    for word in Once("a"):
        sink(word)


text()
binary_operator()
reflected_operator()
unary_operator()
comparison()
calling()
indexing()
iterating()
length()
in_place_operator()
item_methods_receive_their_arguments()
missing_attribute()
attribute_writes()
allocation()
iterator_protocol()
