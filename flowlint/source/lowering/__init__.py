"""Lowers a syntax tree to the IR of `flowlint.source.ir`."""

from flowlint.source.lowering.module import lower_module

__all__ = ["lower_module"]
