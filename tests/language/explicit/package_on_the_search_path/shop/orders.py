from helpers.keystore import KEY, NAME
from probe import sink

sink(KEY)  # leak
sink(NAME)
