"""Writes labels into the source as comments, and takes them out again."""
