key = name = None
cache = {}
