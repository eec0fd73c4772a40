import flags
from probe import sink


def show():
    if flags.numeric:
        sink("numeric")  # leak
    if flags.ready:
        sink("ready")
