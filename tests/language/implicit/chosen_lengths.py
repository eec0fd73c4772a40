"""A secret chooses between lists, and so the length of what is made from them."""

from probe import sink, source


def slice_of_a_chosen_list():
    rows = ["a", "b", "c"] if source().isdigit() else ["a"]
    for _ in rows[:5]:
        sink("row")  # leak
    for _ in ["a", "b"][:5]:
        sink("fixed")


slice_of_a_chosen_list()
