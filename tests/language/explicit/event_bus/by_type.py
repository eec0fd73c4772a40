from events import show
from probe import sink


@show.register(str)
def show_text(value, heading):
    sink(heading)
    sink(value)  # leak
