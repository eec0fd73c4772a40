BACKGROUND = "white"
FONT = "serif"


def colour():
    return "black"
