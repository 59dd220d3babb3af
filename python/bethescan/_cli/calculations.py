"""The subcommands that calculate: spectrum, scan, quench and state."""

from __future__ import annotations

from typing import Any

import click

from .._scans.api import scan
from .._scans.setup import WEIGHTS
from .._spectra.api import spectrum
from . import options, summaries
from .clusters import chosen_executor
from .options import given, option, take_momenta, take_state
from .output import Output


@click.command("spectrum")
@options.reference
@options.operator
@options.momenta
@options.bound
@options.stops
@options.resources
@options.cluster
@options.output
def spectrum_command(*, quiet: bool, dask: str | None, mpi: bool, **rest: Any) -> None:
    """Compute S(k, omega) with error bars.

    The momenta default to 0 < k <= 2pi n/L, and for the field operators to |k| <= 8pi n/L. With no
    stop given, the run takes a minute at most.
    """
    state = take_state(rest)
    k_index = take_momenta(rest, state.gas)
    output = Output(rest, "spectrum", state.gas)
    settings = given(rest) | {"progress": not quiet}
    with chosen_executor(dask=dask, mpi=mpi) as executor:
        states = [state]
        output.run(
            lambda path: spectrum(
                states, k_index=k_index, checkpoint=path, executor=executor, **settings
            )
        )


@click.command("scan")
@options.reference
@options.operator
@options.momenta
@option("--weight", str, "NAME", f"{', '.join(WEIGHTS)}.  [default: the operator's own]")
@options.ranking
@options.bound
@options.stops
@options.resources
@options.cluster
@options.output
def scan_command(*, quiet: bool, dask: str | None, mpi: bool, **rest: Any) -> None:
    """Find the states of highest weight.

    With no stop given, the scan makes 100,000 evaluations a momentum, and 2,000,000 at most.
    """
    state = take_state(rest)
    k_index = take_momenta(rest, state.gas)
    output = Output(rest, "scan", state.gas)
    settings = given(rest) | {"progress": not quiet}
    with chosen_executor(dask=dask, mpi=mpi) as executor:
        output.run(
            lambda path: scan(
                state, k_index=k_index, checkpoint=path, executor=executor, **settings
            )
        )


@click.command("state")
@options.reference
def state_command(**reference: Any) -> None:
    """Solve the Bethe equations, and print the state."""
    click.echo(summaries.of_state(take_state(reference)))


COMMANDS = (spectrum_command, scan_command, state_command)
