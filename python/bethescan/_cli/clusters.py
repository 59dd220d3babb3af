"""The executors behind --dask and --mpi."""

import contextlib
import logging
import re
import sys
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from pathlib import Path

import click

from .._runs.signals import leave_to_first_rank
from .._support import extras
from .reporting import tell


def on_first_rank(run: Callable[[Executor], int]) -> int:
    """Rank 0 runs the command. The others serve it until it ends, for whatever reason."""
    try:
        mpi = extras.require("mpi4py.MPI", extra="mpi")
    except RuntimeError as error:
        raise ImportError(f"--mpi needs an MPI library, such as Open MPI ({error})") from error
    futures = extras.require("mpi4py.futures", extra="mpi")
    if mpi.COMM_WORLD.Get_size() == 1:
        raise click.UsageError(
            "--mpi has found no other process, and every task would do the whole job. Start it "
            "with mpiexec -n 2 or more, or with srun --mpi=pmix (srun --mpi=list names the choices)"
        )
    if mpi.COMM_WORLD.Get_rank() > 0:
        leave_to_first_rank()
    # Without pickle's protocol 5, a message holds 2 GiB at most.
    with futures.MPICommExecutor(mpi.COMM_WORLD, root=0, use_pkl5=True) as executor:
        return 0 if executor is None else run(executor)


@contextlib.contextmanager
def chosen_executor(*, dask: str | None, mpi: bool) -> Iterator[Executor | None]:
    if dask is not None and mpi:
        raise click.UsageError("give --dask or --mpi, not both")
    if dask is None:
        yield click.get_current_context().obj if mpi else None
        return
    scheduler, distributed = _scheduler(dask), extras.require("distributed", extra="dask")
    # Searches travel as arrays by design, so Dask's advice against large tasks does not apply.
    warnings.filterwarnings("ignore", "Sending large graph")
    if not sys.flags.dev_mode:
        logging.disable(logging.CRITICAL)  # a lost scheduler gets one line, not Dask's tracebacks
        click.get_current_context().call_on_close(lambda: logging.disable(logging.NOTSET))
    with distributed.Client(**scheduler, set_as_default=False) as client:
        if not client.nthreads():
            tell("the Dask scheduler has no workers yet: the run starts when one joins")
        yield client.get_executor(pure=False)


def _scheduler(where: str) -> dict[str, str]:
    if Path(where).is_file():
        return {"scheduler_file": where}
    if re.fullmatch(r"\w+://.+|.+:\d+", where):
        return {"address": where}
    raise click.UsageError(
        f"--dask {where} is neither a scheduler file nor an address such as tcp://HOST:8786"
    )
