"""Dynamical correlations and quenches of the Lieb-Liniger gas, by sums over Bethe eigenstates."""

from . import plots
from ._core import VERSION as _VERSION
from ._errors import AccuracyWarning, ConvergenceError, FileFormatError
from ._form_factors import form_factor, form_factors
from ._gas import LiebLiniger, State
from ._load import load
from ._quenches.api import quench
from ._quenches.result import Quench
from ._scans.api import scan
from ._scans.result import Scan
from ._scans.weights import Batch
from ._spectra.api import spectrum
from ._spectra.estimate import Estimate
from ._spectra.result import Spectrum
from ._thermodynamics import YangYang, yang_yang
from ._tree import Tree

__version__: str = _VERSION

__all__ = [
    "AccuracyWarning",
    "Batch",
    "ConvergenceError",
    "Estimate",
    "FileFormatError",
    "LiebLiniger",
    "Quench",
    "Scan",
    "Spectrum",
    "State",
    "Tree",
    "YangYang",
    "form_factor",
    "form_factors",
    "load",
    "plots",
    "quench",
    "scan",
    "spectrum",
    "yang_yang",
]
