"""Turns the IR and a policy into labels and flows."""
