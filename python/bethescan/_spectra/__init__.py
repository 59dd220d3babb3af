"""Spectra: a scanned head and a sampled tail, with error bars."""
