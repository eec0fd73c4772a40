"""Instances and fields stay apart, several levels deep."""

from probe import sink, source


class Box:
    def __init__(self, content=None, label="box"):
        self.content = content
        self.label = label

    def get(self):
        return self.content

    def set(self, content):
        self.content = content
        return self


class Slotted:
    __slots__ = ("page", "pin")


def new_box():
    return Box("")


def two_fields():
    box = Box(source())
    sink(box.content)  # leak
    sink(box.label)


def two_instances():
    private, public = Box(source()), Box("a")
    sink(private.get())  # leak
    sink(public.get())


def two_instances_from_one_factory():
    private, public = new_box(), new_box()
    private.set(source())
    sink(private.get())  # leak
    sink(public.get())


def whole_object():
    sink(Box(Box(source())))  # leak
    sink(Box(Box("a")))


def four_levels_deep():
    box = Box(Box(Box(Box(source()))))
    sink(box.content.content.content.content)  # leak
    sink(box.content.content.content.label)


def deeper_than_any_bound():
    box = Box(source())
    for _ in range(30):
        box = Box(box)
    while isinstance(box, Box):
        box = box.content
    sink(box)  # leak
    sink(Box("a").content)


def written_through_a_path():
    box = Box(Box(), Box())
    box.content.content = source()
    sink(box.content.content)  # leak
    sink(box.label.content)


def objects_in_containers_in_objects():
    box = Box({"rows": [Box("a"), Box(source())]})
    sink(box.content["rows"][1].content)  # leak
    sink(box.content["rows"][0].content)


def chained_calls():
    sink(Box().set(source()).get())  # leak
    sink(Box().set("a").get())


def cycle():
    first = Box(None, source())
    first.content = Box(first, "a")
    sink(first.content.content.label)  # leak
    sink(first.content.label)


def slots():
    form = Slotted()
    form.pin, form.page = source(), "home"
    sink(form.pin)  # leak
    sink(form.page)


def bound_method_keeps_its_object():
    private, public = Box(source()).get, Box("a").get
    sink(private())  # leak
    sink(public())


def method_called_through_the_class():
    sink(Box.get(Box(source())))  # leak
    sink(Box.get(Box("a")))


two_fields()
two_instances()
two_instances_from_one_factory()
whole_object()
four_levels_deep()
deeper_than_any_bound()
written_through_a_path()
objects_in_containers_in_objects()
chained_calls()
cycle()
slots()
bound_method_keeps_its_object()
method_called_through_the_class()
