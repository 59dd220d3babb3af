"""Giving public names their public path."""

from collections.abc import Callable
from typing import Any, TypeVar

_Named = TypeVar("_Named", bound=Callable[..., Any])


def public(named: _Named) -> _Named:
    """Make pickles and `help` name a class or function as `bethescan.NAME`, which never moves."""
    named.__module__ = "bethescan"
    return named
