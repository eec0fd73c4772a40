"""Findings and labels, and the formats that they are written in."""
