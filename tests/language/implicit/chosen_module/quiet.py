NAME = "quiet"


def notify():
    pass
