"""Pictures of results. They need matplotlib, the extra "plot".

Each function draws on `ax`, or else on a new figure, and returns the Axes. In the labels
ħ = 2m = 1, and ℓ is the unit of length in which L was given.
"""

from ._plots.quenches import quench_g2
from ._plots.scans import saturation, weight_histogram
from ._plots.spectra import line_shape, momentum_distribution, spectral_map

__all__ = [
    "line_shape",
    "momentum_distribution",
    "quench_g2",
    "saturation",
    "spectral_map",
    "weight_histogram",
]
