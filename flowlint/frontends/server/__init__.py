"""The language server.

Everything runs on one event loop, apart from the analysis: each project has a thread for its
findings and one for its labels, so that an edit never queues behind other work.
"""
