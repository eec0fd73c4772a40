from table import known_as


@known_as("plain")
def plain(text):
    return text


@known_as("stars")
def stars(text):
    return "***"
