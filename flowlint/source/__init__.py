"""Finds, decodes and parses files, and lowers each module to the IR."""
