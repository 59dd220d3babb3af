"""The file behind -o: refused early, resumed, or replaced without risk."""

import contextlib
import itertools
import signal
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import click

from .._files import hdf5_io
from .._files.overwriting import holds_data
from .._files.paths import checked_output
from .._files.record import Fields, Record
from .._results.result import Result, view_of
from .._show import summaries
from .._support import text
from .._support.errors import ClusterLostError, FileFormatError, OtherCalculationError
from .options import Options
from .reporting import on_sigterm, say, tell


def show(result: Result[Any]) -> None:
    """Print a result's summary. Its warnings are left to standard error."""
    summary = view_of(result).summary()
    values = summaries.of_values(view_of(result))
    say(f"{text.table(summary.title, summary.rows)}\n\n{values}".rstrip())


def refuse_standard_output(name: Path | None) -> None:
    if str(name) == "-":
        raise click.UsageError("only export can write to standard output: give -o a file name")


class Output:
    def __init__(self, options: Options, kind: str) -> None:
        """Refuse a file that holds anything but this kind of result."""
        self._name, self.overwrite = options.pop("output"), options.pop("overwrite")
        refuse_standard_output(self._name)
        self.path = None if self._name is None else checked_output(self._name)
        self.existing: Record | None = None
        if self.path is None or self.overwrite or not holds_data(self.path):
            return
        try:
            self.existing = existing = hdf5_io.read(self.path, only=())
        except FileFormatError as error:
            raise self.refusal(str(error)) from None
        if existing.kind != kind:
            raise self.refusal(f"it holds a {existing.kind}, not a {kind}")

    def require(self, parameters: Fields) -> None:
        """Refuse a file that differs in any of these parameters."""
        for name, ours in parameters.items():
            if self.existing and (theirs := self.existing.parameters.get(name)) != ours:
                raise self.refusal(f"it has {name} = {theirs}, not {ours}")

    def refusal(self, reason: str) -> click.ClickException:
        return click.ClickException(
            f"will not replace {self._name}: {reason}. Choose another file, or add --overwrite"
        )

    def run(self, calculate: Callable[[Path | None], Result[Any]]) -> None:
        """Run a calculation with this file as its checkpoint, and report however it ends."""
        try:
            with contextlib.ExitStack() as stack:
                if self.path is not None:
                    # Only in place of the default does a run hold SIGTERM back until it can save.
                    stack.enter_context(on_sigterm(signal.SIG_DFL))
                    if self.overwrite and self.path.exists():
                        stack.enter_context(_set_aside(self.path))
                result = calculate(self.path)
        except (KeyboardInterrupt, SystemExit) as interruption:
            self._report_interruption(getattr(interruption, "partial_result", None))
            raise
        except ClusterLostError as error:
            self._report_interruption(getattr(error, "partial_result", None))
            raise
        except OSError as error:
            # The work is done even if its file is not: show what it found.
            if (unsaved := getattr(error, "partial_result", None)) is not None:
                show(unsaved)
            raise
        except OtherCalculationError as error:
            raise click.ClickException(f"{error}, or add --overwrite") from None
        show(result)
        self.report_saved()

    def report_saved(self) -> None:
        if self.path is not None:
            say(f"saved to {self._name}")

    def _report_interruption(self, partial: Result[Any] | None) -> None:
        if partial is None:
            tell("interrupted: nothing new was saved")
        elif self.path is None:
            tell("interrupted: nothing was saved, since there is no -o FILE")
            show(partial)
        elif _evaluations_in(self.path) != view_of(partial).evaluations:
            tell(f"interrupted: {self._name} could not be brought up to date")
        else:
            again = "the same call without --overwrite" if self.overwrite else "the same call"
            tell(
                f"interrupted: {_evaluations_in(self.path):,} evaluations are saved to "
                f"{self._name}, and {again} resumes from there"
            )


def _evaluations_in(path: Path) -> int:
    try:
        return int(hdf5_io.read(path, only=["run"]).groups["run"]["evaluations"])
    except (OSError, FileFormatError):
        return 0


@contextlib.contextmanager
def _set_aside(path: Path) -> Iterator[None]:
    """Free a name for a new result. The old file comes back unless some work takes its place."""
    names = (path.with_name(f"{path.name}.old{number or ''}") for number in itertools.count())
    aside = path.replace(next(name for name in names if not name.exists()))
    try:
        yield
    except BaseException:
        if not _evaluations_in(path):
            aside.replace(path)
        aside.unlink(missing_ok=True)
        raise
    aside.unlink()
