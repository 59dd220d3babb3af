"""Keeping signal handlers out of code that an exception would corrupt."""

import contextlib
import signal
import threading
from collections.abc import Iterator
from types import FrameType

_SIGNALS: list[int] = sorted(signal.valid_signals(), key=lambda number: number != signal.SIGINT)
"""Ctrl-C is the first to be held, and the last to be let go."""


@contextlib.contextmanager
def signals_deferred() -> Iterator[None]:
    """Python's handlers of the signals that arrive meanwhile are called afterwards."""
    if threading.current_thread() is not threading.main_thread():
        yield  # no handler runs here
        return
    handlers = {n: own for n in _SIGNALS if callable(own := signal.getsignal(n))}
    arrived: list[int] = []
    is_open = True

    def note(number: int, frame: FrameType | None) -> None:
        if is_open:
            arrived.append(number)
        else:
            handlers[number](number, frame)

    try:
        for number in handlers:
            signal.signal(number, note)
        yield
    finally:
        is_open = False
        for number, handler in reversed(handlers.items()):
            signal.signal(number, handler)
        for number in arrived:
            handlers[number](number, None)
