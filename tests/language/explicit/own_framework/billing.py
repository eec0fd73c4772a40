from framework import traced


@traced("info")
def charge(card):
    return bool(card)
