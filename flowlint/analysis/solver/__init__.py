"""Decides which functions to run, in which order, until nothing changes."""
