"""Checking output paths early, and replacing files so that a reader never sees half of one."""

import contextlib
import glob
import os
import shutil
import socket
import time
import uuid
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

import psutil

PathLike = str | os.PathLike[str]

_WAITS = (0.02, 0.05, 0.1, 0.2, 0.5, 1.0, 1.0, 2.0)
"""A reader, a virus scanner or an indexer usually lets go of a file within these seconds."""


def as_path(path: PathLike) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"a path must be a string or a Path, not {type(path).__name__}")
    return Path(path).expanduser()


def checked_output(path: PathLike) -> Path:
    """The absolute path, once a file has been created beside it as a test."""
    target = as_path(path).resolve()
    if target.is_dir():
        raise IsADirectoryError(f"cannot write {path}: it is a folder")
    if target.exists() and not target.is_file():
        raise OSError(f"cannot write {path}: it is not a regular file")
    if not target.parent.is_dir():
        raise FileNotFoundError(f"cannot write {path}: there is no folder {target.parent}")
    _remove_leftovers(target)
    trial = _temporary_name(target)
    with _naming(target):
        trial.touch(exist_ok=False)
        trial.unlink()
    return target


@contextlib.contextmanager
def replacing(target: Path) -> Iterator[BinaryIO]:
    """A temporary file which, if all goes well, is synced and takes the place of `target`."""
    temporary = _temporary_name(target)
    try:
        with _naming(target):
            with temporary.open("xb+") as file:
                _take_permissions(target, temporary)
                yield file
                file.flush()
                os.fsync(file.fileno())
            _replace(temporary, target)
    finally:
        temporary.unlink(missing_ok=True)
    # The new name must reach the disk too. Windows and some cluster file systems cannot do this.
    with contextlib.suppress(OSError):
        folder = os.open(target.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def _replace(temporary: Path, target: Path) -> None:
    """Windows cannot replace a file while another program has it open."""
    for seconds in _WAITS:
        with contextlib.suppress(PermissionError):
            temporary.replace(target)
            return
        time.sleep(seconds)
    try:
        temporary.replace(target)
    except PermissionError as error:
        cause = f"{error.strerror}; if another program has the file open, close it"
        raise PermissionError(error.errno, cause) from error


def _take_permissions(old: Path, new: Path) -> None:
    """Before any data is in it. Some file systems have none, and a group may not be ours."""
    with contextlib.suppress(OSError):
        shutil.copymode(old, new)
    with contextlib.suppress(OSError, AttributeError):
        os.chown(new, -1, old.stat().st_gid)


@contextlib.contextmanager
def _naming(target: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, f"cannot write {target}: {error.strerror or error}") from error


def _prefix(target: Path) -> str:
    return f".{target.name[:40]}.{socket.gethostname()[:40]}."


def _temporary_name(target: Path) -> Path:
    return target.with_name(f"{_prefix(target)}{os.getpid()}.{uuid.uuid4().hex[:8]}.partial")


def _remove_leftovers(target: Path) -> None:
    """Delete the temporary files of processes on this machine that were killed while writing."""
    for leftover in target.parent.glob(f"{glob.escape(_prefix(target))}*.*.partial"):
        process = leftover.name.split(".")[-3]
        if process.isdecimal() and not psutil.pid_exists(int(process)):
            with contextlib.suppress(OSError):
                leftover.unlink()
