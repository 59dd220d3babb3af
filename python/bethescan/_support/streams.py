"""Writing to a log that may be full, or have lost its reader."""

import contextlib
import os
from collections.abc import Iterator
from typing import TextIO


@contextlib.contextmanager
def quiet_on_failure(stream: TextIO, failure: type[OSError] = OSError) -> Iterator[None]:
    """After a failed write the stream goes nowhere, or Python would fail to flush it on exit."""
    try:
        yield
    except failure:
        with contextlib.suppress(OSError, ValueError):
            nowhere = os.open(os.devnull, os.O_WRONLY)
            try:
                os.dup2(nowhere, stream.fileno())
            finally:
                os.close(nowhere)
