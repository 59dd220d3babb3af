"""The tuning numbers of the driver and its workers. None of them changes a result."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Settings:
    time_slice: float = 0.2
    """Signals, progress and memory are looked at this often, in seconds. Less idles the threads."""
    checkpoint_interval: tuple[float, float] = (1.0, 120.0)
    """The least and most seconds between saves. A crash loses this much work."""
    peak_over_held: float = 3.0
    """Saving or returning a result takes this many times the memory that the searches hold."""
    spare_addresses: float = 16e6
    """This many bytes are kept free for one time slice's growth, and for writing a file."""
    remote_slice: tuple[float, float] = (3.0, 30.0)
    """The least and most seconds of a remote task: long beside its transfer, and short to lose."""
    remote_tasks: int = 256
    """This many tasks at a time fill a cluster. More would send the same head more often."""
    remote_grace: float = 5.0
    """Tasks in flight are awaited for this many seconds past the time limit."""
    remote_evaluations: int = 10_000
    """Batches travel together until they hold this many, which repays their transfer."""


SETTINGS = Settings()
