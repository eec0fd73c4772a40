KEY = NAME = PAGE = _TOKEN = "public"
__all__ = ["KEY", "NAME", "PAGE", "_TOKEN"]
