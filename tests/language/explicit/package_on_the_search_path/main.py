"""One module of a package adds the package's folder to `sys.path`, and another relies on that."""

import importlib

import shop.start

importlib.import_module("shop.orders")
