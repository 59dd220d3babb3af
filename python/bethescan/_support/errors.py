"""The exceptions and warnings of the package."""

import inspect
import warnings
from pathlib import Path

from .public import public


@public
class ConvergenceError(ArithmeticError):
    """An equation could not be solved, or a form factor not evaluated, in double precision."""


@public
class FileFormatError(ValueError):
    """A file is damaged, is not a result of this package, or comes from a newer release."""


class TooLargeError(ValueError, MemoryError):
    """What was asked for would not fit in memory."""


class UndefinedError(ValueError, AttributeError):
    """A quantity has no meaning in this state."""


class OtherCalculationError(ValueError):
    """A checkpoint holds another calculation than the one that was to resume it."""


@public
class AccuracyWarning(UserWarning):
    """A result should not be taken at face value. The message says what to do."""


def warn(message: str) -> None:
    """Issue an `AccuracyWarning` that points at the first caller outside the package."""
    level, frame = 1, inspect.currentframe()
    while frame and Path(frame.f_code.co_filename).is_relative_to(Path(__file__).parents[1]):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, AccuracyWarning, stacklevel=level)


class ClusterLostError(ConnectionError):
    """An executor has given up its tasks."""
