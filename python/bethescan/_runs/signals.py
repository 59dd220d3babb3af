"""Holding Ctrl-C and SIGTERM back until a run can stop cleanly."""

from __future__ import annotations

import contextlib
import signal
import threading
import time
from collections.abc import Iterator
from types import FrameType


class Interruption:
    """The signal that has arrived, if any."""

    def __init__(self) -> None:
        self.signal: int | None = None

    def note(self, number: int, frame: FrameType | None) -> None:
        if number == signal.SIGINT == self.signal:
            raise KeyboardInterrupt  # the second Ctrl-C waits only for a file to be closed
        self.signal = number

    def raise_if_any(self) -> None:
        if self.signal == signal.SIGINT:
            raise KeyboardInterrupt
        if self.signal is not None:
            raise SystemExit(128 + self.signal)


@contextlib.contextmanager
def held_back(*, sigterm: bool) -> Iterator[Interruption]:
    """Note signals instead of acting on them. Handlers that the program set stay in place."""
    interruption = Interruption()
    defaults: dict[int, signal._HANDLER] = {signal.SIGINT: signal.default_int_handler}
    if sigterm:
        defaults[signal.SIGTERM] = signal.SIG_DFL
    with contextlib.ExitStack() as restore:
        if threading.current_thread() is threading.main_thread():
            for number, default in defaults.items():
                if signal.getsignal(number) is default:
                    restore.callback(signal.signal, number, default)
                    signal.signal(number, interruption.note)
        yield interruption


def leave_to_first_rank(pause: float = 0.0) -> None:
    """A scheduler signals every MPI rank, and the first to die would end rank 0 before it saved."""
    if threading.current_thread() is threading.main_thread():
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, signal.SIG_IGN)
    time.sleep(pause)
