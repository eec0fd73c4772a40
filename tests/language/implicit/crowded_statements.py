from probe import sink, source


def show(value):
    sink(value)  # leak


def show_twice():
    sink(show(source()))  # leak


def relay():
    show_twice()


def every_statement_on_the_way_has_a_finding_of_its_own():
    if source().isdigit():
        sink(relay())  # leak
    sink("done")


every_statement_on_the_way_has_a_finding_of_its_own()
