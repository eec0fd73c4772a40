"""Captured variables, `nonlocal` and `global`."""

from probe import sink, source

last_pin = ""
last_page = ""
history = []
pages = []


def keeper(value):
    def give():
        return value

    return give


def cell():
    content = ""

    def write(value):
        nonlocal content
        content = value

    def read():
        return content

    return write, read


def captured():
    private, public = source(), "a"

    def report():
        sink(private)  # leak
        sink(public)

    report()


def bound_late():
    word = other = "public"

    def report():
        sink(word)  # leak
        sink(other)

    word = source()
    report()


def two_closures_of_one_function():
    private, public = keeper(source()), keeper("a")
    sink(private())  # leak
    sink(public())


def captured_through_two_levels():
    private, public = source(), "a"

    def outer():
        def inner():
            return private, public

        return inner

    sink(outer()()[0])  # leak
    sink(outer()()[1])


def nonlocal_write():
    shared = own = "public"

    def update():
        nonlocal shared
        shared = own = source()
        return own

    update()
    sink(shared)  # leak
    sink(own)


def closures_share_a_cell():
    write, read = cell()
    write_other, read_other = cell()
    write(source())
    write_other("a")
    sink(read())  # leak
    sink(read_other())


def captured_container():
    found, names = [], []

    def note(name, value):
        names.append(name)
        found.append(value)

    note("pin", source())
    sink(found)  # leak
    sink(names)


def parameter_hides_the_captured_name():
    word = source()

    def echo(word):
        return word

    sink(echo(word))  # leak
    sink(echo("public"))


def write_globals():
    global last_pin
    last_pin = last_page = source()
    history.append(last_page)
    pages.append("home")


def read_globals():
    sink(last_pin)  # leak
    sink(last_page)


def read_global_containers():
    sink(history)  # leak
    sink(pages)


def global_made_in_a_function():
    def create():
        global created, label
        created, label = source(), "a"

    create()
    sink(created)  # leak
    sink(label)


def class_body_is_not_an_enclosing_scope():
    word = "public"

    class Holder:
        word = source()

        def read(self):
            return word

    sink(Holder.word)  # leak
    sink(Holder().read())


captured()
bound_late()
two_closures_of_one_function()
captured_through_two_levels()
nonlocal_write()
closures_share_a_cell()
captured_container()
parameter_hides_the_captured_name()
write_globals()
read_globals()
read_global_containers()
global_made_in_a_function()
class_body_is_not_an_enclosing_scope()
