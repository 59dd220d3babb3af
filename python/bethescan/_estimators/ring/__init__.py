"""Spectra of eigenstates of a ring: a scanned head and a sampled tail."""
