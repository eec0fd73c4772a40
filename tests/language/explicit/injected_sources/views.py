from injecting import by_name, in_order
from probe import source


@by_name(suffix=source)
def signed(suffix):
    return suffix


@by_name(suffix=str)
def plain(suffix):
    return suffix


secret_parts = in_order(str, source)
plain_parts = in_order(str, list)
