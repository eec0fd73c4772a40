"""Runs one function over abstract values, and summarises what it does."""
