"""Lattices, flow graphs and composed interfaces, as text, data and pictures."""
