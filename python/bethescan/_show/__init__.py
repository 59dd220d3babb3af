"""Plots, datasets, exports and summaries. They import no model, estimator or result."""
