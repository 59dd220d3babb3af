"""Spectral functions, with error bars."""
