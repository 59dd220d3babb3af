"""What all public results share: saving, pickling, and showing themselves."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any, Generic, Protocol, TypeVar, cast

from .._files import migrations, overwriting
from .._files.migrations import Format1Pickle
from .._files.paths import PathLike
from .._files.record import Record, Recorded
from .._show.views import View
from .._support import errors
from .._support.text import Summary


class Findings(Recorded, Protocol):
    """What a calculation has found, behind its public result."""

    def summary(self) -> Summary: ...


_Found = TypeVar("_Found", bound=Findings)
_View = TypeVar("_View", bound=View)
_Value = TypeVar("_Value")


class Forwarded(Generic[_Value]):
    """An attribute of a result that is the like-named one of its findings."""

    def __init__(self, doc: str) -> None:
        self.__doc__ = doc

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, result: Result[Any, Any] | None, owner: type) -> _Value:
        return cast("_Value", self if result is None else getattr(result._found, self._name))

    def __set__(self, result: Result[Any, Any], value: _Value) -> None:
        setattr(result._found, self._name, value)


class Result(ABC, Generic[_Found, _View]):
    """A result that goes to a file or a pickle, and comes back whole."""

    def __init__(self, found: _Found | Record | Format1Pickle, *older: Any) -> None:
        if isinstance(found, Format1Pickle):
            found = found.record(*older)
        if isinstance(found, Record):
            found = self._rebuild(migrations.up_to_date(found))
        self._found: _Found = found

    @staticmethod
    @abstractmethod
    def _rebuild(record: Record) -> _Found: ...

    @abstractmethod
    def _view(self) -> _View: ...

    def save(self, path: PathLike, *, overwrite: bool = False) -> None:
        """Write an HDF5 file that `bethescan.load` and plain h5py can read.

        The file is replaced in one step, so it is never left half written. Without `overwrite`,
        only an earlier stage of this same calculation is replaced.
        """
        overwriting.save(self._found, path, overwrite=overwrite)

    def __getstate__(self) -> dict[str, Any]:
        """The record as plain data, so that a pickle names no private class."""
        return vars(self._found.record())

    def __setstate__(self, state: dict[str, Any]) -> None:
        migrations.refuse_newer("the pickle", state["format_version"])
        Result.__init__(self, Record(**state))

    def __repr__(self) -> str:
        return str(self._found.summary())


_Result = TypeVar("_Result", bound=Result[Any, Any])


def with_warnings(result: _Result) -> _Result:
    """Issue the warnings of a run that has just ended."""
    for warning in result._found.warnings:
        errors.warn(warning)
    return result


def view_of(result: Result[Any, _View]) -> _View:
    return result._view()


def summary_of(result: Result[_Found, Any]) -> Summary:
    return result._found.summary()
