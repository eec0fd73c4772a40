from probe import sink

from .. import settings as outer
from . import settings
from .settings import KEY


def show():
    sink(outer.KEY)  # leak
    sink(settings.KEY + KEY)
