"""`importlib` and its kin, with names that can be worked out."""

import importlib
import sys

from probe import sink

kind = "private"
sink(importlib.import_module(f"plugins.{kind}").KEY)  # leak
sink(importlib.import_module("plugins.public").KEY)
sink(importlib.import_module(".private", "plugins").KEY)  # leak
sink(importlib.import_module(".public", package="plugins").KEY)
sink(__import__("plugins.private").private.KEY)  # leak
sink(__import__("plugins.public").public.KEY)
sink(sys.modules["plugins.private"].KEY)  # leak
sink(sys.modules["plugins.public"].KEY)
