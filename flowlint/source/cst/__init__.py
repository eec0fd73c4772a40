"""Reads syntax that is newer than the running Python with libcst, into standard `ast` nodes."""
