"""Spectra of a trapped cloud, as those of a mixture of infinite gases."""
