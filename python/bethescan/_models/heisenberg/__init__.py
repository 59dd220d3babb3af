"""The spin-1/2 Heisenberg chain."""
