"""The repulsive Bose gas of Lieb and Liniger (1963)."""
