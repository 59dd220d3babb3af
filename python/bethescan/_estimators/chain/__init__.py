"""Scans and spectra of the Heisenberg chain. Both rest on the same lines."""
