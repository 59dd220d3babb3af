"""What plots, exports and summaries share: default grids, units, and totals by momentum."""
