"""Quantum numbers, and the trees over them."""
