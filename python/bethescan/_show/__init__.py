"""Plots, datasets, exports and summaries. They take plain data, and import no result."""
