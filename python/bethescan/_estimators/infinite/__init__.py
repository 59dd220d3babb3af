"""Spectra of the infinite gas, from ensembles on small rings: docs/infinite-gas-method.md."""
