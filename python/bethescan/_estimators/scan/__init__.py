"""Scans: the heaviest states of an operator, found by any of the algorithms."""
