from probe import source

early = source()
late = source()
