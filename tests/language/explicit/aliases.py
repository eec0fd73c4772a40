"""Aliases share their writes. Overwriting clears a label where that is certain."""

from probe import clean, sink, source


class Box:
    def __init__(self, content=""):
        self.content = content

    def wipe(self):
        self.content = ""


def write_through_an_alias():
    box, other = Box(), Box()
    alias = box
    alias.content = source()
    sink(box.content)  # leak
    sink(other.content)


def alias_is_rebound():
    box = Box()
    alias = box
    alias = Box()
    alias.content = source()
    sink(alias.content)  # leak
    sink(box.content)


def alias_inside_a_container():
    stored, apart = Box(), Box()
    shelf = {"stored": stored, "apart": apart}
    stored.content = source()
    sink(shelf["stored"].content)  # leak
    sink(shelf["apart"].content)


def alias_made_by_a_callee():
    def link(parent, child):
        parent.content = child

    parent, child, stranger = Box(), Box(), Box()
    link(parent, child)
    parent.content.content = source()
    sink(child.content)  # leak
    sink(stranger.content)


def value_read_before_the_write():
    box = Box()
    before = box.content
    box.content = source()
    sink(box.content)  # leak
    sink(before)


def overwritten_through_an_alias():
    box = Box(source())
    alias = box
    sink(box.content)  # leak
    alias.content = "public"
    sink(box.content)


def overwritten_by_a_method():
    kept, wiped = Box(source()), Box(source())
    wiped.wipe()
    sink(kept.content)  # leak
    sink(wiped.content)


def overwriting_one_of_two(flag):
    first, second, third = Box(source()), Box(source()), Box(source())
    (first if flag else second).content = ""
    third.content = ""
    sink(second.content)  # leak
    sink(third.content)


overwriting_one_of_two(True)


def writing_one_of_two(flag):
    first, second, third = Box(), Box(), Box()
    (first if flag else second).content = source()
    sink(first.content)  # leak
    sink(third.content)


writing_one_of_two(True)


def overwriting_one_from_the_same_site():
    boxes = [Box(source()) for _ in range(2)]
    boxes[0].content = ""
    sink(boxes[1].content)  # leak
    sink(clean(boxes[1].content))


def replaced_member_lives_on():
    parent = Box(Box(source()))
    old = parent.content
    parent.content = Box()
    sink(old.content)  # leak
    sink(parent.content.content)


def in_place_addition_is_shared():
    shared, fresh = [], []
    alias, other = shared, fresh
    alias += [source()]
    other = other + [source()]
    sink(shared)  # leak
    sink(fresh)


def in_place_addition_on_text_is_not_shared():
    text = "a"
    alias = text
    alias += source()
    sink(alias)  # leak
    sink(text)


def repeated_list_holds_one_row():
    shared, apart = [[]] * 2, [[], []]
    shared[0].append(source())
    apart[0].append(source())
    sink(shared[1])  # leak
    sink(apart[1])


def deleted_field():
    box = Box(source())
    sink(box)  # leak
    del box.content
    sink(box)


write_through_an_alias()
alias_is_rebound()
alias_inside_a_container()
alias_made_by_a_callee()
value_read_before_the_write()
overwritten_through_an_alias()
overwritten_by_a_method()
overwriting_one_from_the_same_site()
replaced_member_lives_on()
in_place_addition_is_shared()
in_place_addition_on_text_is_not_shared()
repeated_list_holds_one_row()
deleted_field()
