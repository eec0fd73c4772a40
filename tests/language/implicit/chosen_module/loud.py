from probe import sink

NAME = "loud"


def notify():
    sink("notice")  # leak
