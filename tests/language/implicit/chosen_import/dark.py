BACKGROUND = "black"
FONT = "serif"


def colour():
    return "white"
