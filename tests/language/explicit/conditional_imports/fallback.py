KEY = NAME = "none"
