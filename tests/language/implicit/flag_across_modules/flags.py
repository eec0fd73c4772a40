numeric = ready = False
