"""Dynamical correlations and quenches of the Lieb-Liniger gas, by sums over Bethe eigenstates."""

from ._core import VERSION as _VERSION
from ._errors import AccuracyWarning, ConvergenceError, FileFormatError
from ._form_factors import form_factor, form_factors
from ._gas import LiebLiniger, State
from ._tree import Tree

__version__: str = _VERSION

__all__ = [
    "AccuracyWarning",
    "ConvergenceError",
    "FileFormatError",
    "LiebLiniger",
    "State",
    "Tree",
    "form_factor",
    "form_factors",
]
