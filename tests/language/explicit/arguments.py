"""Every way to pass and receive arguments."""

from probe import sink, source


def second(first, chosen):
    return chosen


def by_position():
    sink(second("a", source()))  # leak
    sink(second(source(), "b"))


def by_keyword():
    sink(second(chosen=source(), first="a"))  # leak
    sink(second(chosen="b", first=source()))


def from_a_starred_sequence():
    sink(second(*["a", source()]))  # leak
    sink(second(*[source(), "b"]))


def after_a_starred_sequence():
    sink(second(*("a",), source()))  # leak
    sink(second(*(source(),), "b"))


def from_a_starred_mapping():
    sink(second(**{"first": "a", "chosen": source()}))  # leak
    sink(second(**{"first": source(), "chosen": "b"}))


def into_star_args():
    def receive(first, *rest):
        sink(rest[1])  # leak
        sink(first + rest[0])

    receive("a", "b", source())


def into_star_keywords():
    def receive(page, **rest):
        sink(rest["pin"])  # leak
        sink(page)
        sink(list(rest))

    receive(pin=source(), page="home")


def keyword_only():
    def receive(*words, page="home"):
        sink(words)  # leak
        sink(page)

    receive("a", source())


def positional_only_name_is_free():
    def receive(name, /, **rest):
        sink(rest["name"])  # leak
        sink(name)

    receive("a", name=source())


def default_value():
    def choose(word=source()):
        return word

    sink(choose())  # leak
    sink(choose("public"))


def default_is_evaluated_at_definition():
    early, late = source(), "public"

    def receive(*, first=early, second=late):
        sink(first)  # leak
        sink(second)

    early, late = "public", source()
    receive()


def remember(word, name, seen=[], names=[]):
    sink(seen)  # leak
    sink(names)
    seen.append(word)
    names.append(name)


def mutable_default_is_shared():
    remember(source(), "a")
    remember("public", "b")


def forward(*args, **kwargs):
    return second(*args, **kwargs)


def forwarded():
    sink(forward("a", chosen=source()))  # leak
    sink(forward(source(), chosen="b"))


def into_the_sink_itself():
    sink(*["a", source()])  # leak
    sink(value=source())  # leak
    sink(**{"value": source()})  # leak
    sink(*["a"], **{"value": "b"})


by_position()
by_keyword()
from_a_starred_sequence()
after_a_starred_sequence()
from_a_starred_mapping()
into_star_args()
into_star_keywords()
keyword_only()
positional_only_name_is_free()
default_value()
default_is_evaluated_at_definition()
mutable_default_is_shared()
forwarded()
into_the_sink_itself()
