"""Read the arguments of a cloud from a TOML file."""

import re
import tomllib
from collections.abc import Collection
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from .._support import checks
from .record import Fields
from .tables.atoms import read_atoms
from .tables.decoding import read_with


def read_cloud(path: Path, names: Collection[str], atoms: Path | None) -> Fields:
    """The file holds each of the `names`, but for the `atoms` if those have a file of their own.

    It may also name that file itself, from its own folder.
    """

    def parse(content: str | NDArray[Any]) -> Fields:
        if not isinstance(content, str):
            raise ValueError("this is an array, not TOML: give the tubes' atom numbers to --atoms")
        given = _table(content)
        for name, value in given.items():
            if isinstance(value, str) and checks.choice("key", name, names) != "atoms":
                raise ValueError(f"{name} must be a plain number in SI units, not {value!r}")
            checks.choice("key", name, names)
        if missing := [name for name in names if name not in {*given, atoms and "atoms"}]:
            raise ValueError(f"it lacks {', '.join(missing)}")
        return given

    fields = read_with(path, parse)
    if atoms is None and isinstance(fields["atoms"], str):
        atoms = path.parent / Path(fields["atoms"]).expanduser()
    return fields if atoms is None else fields | {"atoms": read_atoms(atoms)}


def _table(text: str) -> Fields:
    """The keys may stand under one heading, such as [cloud]."""
    try:
        table = tomllib.loads(re.sub(r"\r+\n?", "\n", text))
    except tomllib.TOMLDecodeError as error:
        raise ValueError(
            f"this is not TOML: {error}. Each line must read like `mass = 2.2e-25`, with no unit"
        ) from None
    except RecursionError:
        raise ValueError("its lists are nested too deeply") from None
    match list(table.values()):
        case [dict(only)]:
            return only
    return table
