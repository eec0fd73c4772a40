from probe import source

__all__ = ["KEY"]
__all__ += ["_TOKEN"]
KEY = NAME = PAGE = _TOKEN = source()
