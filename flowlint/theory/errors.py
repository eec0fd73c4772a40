"""What the theory raises."""


class TheoryError(ValueError):
    """The arguments do not meet a definition. The message names the ports at fault."""


class LimitReached(Exception):
    """The answer is larger, or further away, than the limit that the caller gave."""
