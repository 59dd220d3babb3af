"""The repulsive Bose gas of Lieb and Liniger (1963)."""

GAS = "lieb-liniger"
"""The name of the model in files."""
