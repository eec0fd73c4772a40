from probe import sink, source

kept = spare = ""


def countdown(left):
    return countdown(left - 1) if left > 0 else 0


def keep(wanted, rounds):
    global kept, spare
    if wanted:
        kept, spare = source(), "plain"
    else:
        countdown(rounds)


def show():
    sink(kept)  # leak
    sink(spare)


for step in (lambda: keep(True, 3), show):
    step()
