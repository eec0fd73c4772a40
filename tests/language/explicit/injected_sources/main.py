"""A library's source function is kept in a container that a closure holds."""

import views
from probe import sink


def named():
    sink(views.signed())  # leak
    sink(views.plain())


def listed():
    sink(views.secret_parts())  # leak
    sink(views.plain_parts())


named()
listed()
