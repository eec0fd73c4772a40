"""`getattr` and its kin, with names that can be worked out."""

from probe import sink, source


class Form:
    def __init__(self, pin=""):
        self.pin = pin
        self.page = "home"

    def show_pin(self):
        return self.pin

    def show_page(self):
        return self.page


PRIVATE = source()
PUBLIC = "a"


def constant_name():
    form = Form(source())
    sink(getattr(form, "pin"))  # leak
    sink(getattr(form, "page"))


def computed_method_name():
    form, prefix = Form(source()), "show"
    sink(getattr(form, f"{prefix}_pin")())  # leak
    sink(getattr(form, prefix + "_page")())


def name_passed_to_a_helper():
    def read(form, name):
        return getattr(form, name)

    sink(read(Form(source()), "pin"))  # leak
    sink(read(Form(source()), "page"))


def unknown_name(names):
    for name in names:
        sink(getattr(Form(source()), name))  # leak
        sink(getattr(Form("a"), name))


unknown_name(vars(Form()))


def default():
    sink(getattr(Form(), "missing", source()))  # leak
    sink(getattr(Form(), "missing", "a"))


def set_by_name():
    form = Form()
    setattr(form, "pin", source())
    sink(form.pin)  # leak
    sink(form.page)


def set_in_a_loop():
    private, public = Form(), Form()
    for name, value in {"pin": source()}.items():
        setattr(private, name, value)
        setattr(public, name, "a")
    sink(private.pin)  # leak
    sink(public.pin)


def instance_dictionary_is_read():
    form = Form(source())
    sink(form.__dict__["pin"])  # leak
    sink(vars(form)["pin"])  # leak
    sink(vars(form)["page"])


def instance_dictionary_is_written():
    form = Form()
    form.__dict__.update(pin=source())
    sink(form.pin)  # leak
    sink(form.page)


def set_through_object():
    form = Form()
    object.__setattr__(form, "pin", source())
    sink(form.pin)  # leak
    sink(form.page)


def module_dictionary():
    sink(globals()["PRIVATE"])  # leak
    sink(globals()["PUBLIC"])


def local_dictionary():
    private, public = source(), "a"
    sink(locals()["private"])  # leak
    sink(locals()["public"])


def class_of_an_instance():
    form = Form(source())
    sink(type(form)(source()).pin)  # leak
    sink(form.__class__("a").pin)


def method_added_later():
    class Empty(Form):
        pass

    Empty.private = lambda self: self.pin
    Empty.public = lambda self: self.page
    sink(Empty(source()).private())  # leak
    sink(Empty(source()).public())


constant_name()
computed_method_name()
name_passed_to_a_helper()
default()
set_by_name()
set_in_a_loop()
instance_dictionary_is_read()
instance_dictionary_is_written()
set_through_object()
module_dictionary()
local_dictionary()
class_of_an_instance()
method_added_later()
