"""flowlint: a linter for information flow in Python."""
