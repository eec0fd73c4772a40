"""A base class and a decorator from other modules."""

from base import View
from wrappers import with_key


class Page(View):
    @with_key
    def context(self, key):
        return {"key": key, "name": "demo"}


Page().render()
