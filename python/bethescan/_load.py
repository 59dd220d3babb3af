"""Opening a saved result."""

from __future__ import annotations

from ._errors import FileFormatError
from ._files import hdf5
from ._files.paths import PathLike, as_path
from ._quenches.result import Quench
from ._scans.result import Scan
from ._spectra.result import Spectrum

_KINDS: tuple[type[Scan | Spectrum | Quench], ...] = (Scan, Spectrum, Quench)


def load(path: PathLike) -> Scan | Spectrum | Quench:
    """The result that `save` or a checkpoint wrote.

    A truncated, foreign or newer file raises `FileFormatError`.
    """
    source = as_path(path)
    record = hdf5.read(source)
    for kind in _KINDS:
        if kind._kind == record.kind:
            with hdf5.blaming(source):
                return kind._from_record(record)
    raise FileFormatError(f"{source} holds a {record.kind!r}, which needs a newer bethescan")
