"""Standard error: notes, progress, and the one place where an error becomes an exit code."""

import os
import signal
import sys
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any, Self

import click

from motifwait.cells import printable
from motifwait.errors import MotifwaitError, MotifwaitWarning

_SECONDS_BEFORE_BAR = 0.5


class Console:
    def __init__(self, quiet: bool) -> None:
        self._quiet = quiet
        self._bar: Any = None
        self._stack = ExitStack()

    def __enter__(self) -> Self:
        self._stack.enter_context(warnings.catch_warnings())
        warnings.simplefilter("ignore" if self._quiet else "always", MotifwaitWarning)
        warnings.showwarning = self._show_note
        # A scheduler's stop should clean up as Ctrl-C does.
        if threading.current_thread() is threading.main_thread():
            earlier = signal.signal(signal.SIGTERM, lambda *_: sys.exit(128 + signal.SIGTERM))
            self._stack.callback(signal.signal, signal.SIGTERM, earlier)
        return self

    def __exit__(self, _kind: object, error: BaseException | None, _trace: object) -> None:
        self._stack.close()
        if isinstance(error, BrokenPipeError):
            _discard_output()
            sys.exit(0)
        if isinstance(error, KeyboardInterrupt):
            click.echo("Interrupted.", err=True)
            sys.exit(128 + signal.SIGINT)
        if isinstance(error, MemoryError):
            raise click.ClickException("out of memory; lower --order, or use fewer motifs")
        if isinstance(error, OSError):
            _discard_output()
        if isinstance(error, MotifwaitError | OSError):
            raise click.ClickException("\n".join(map(printable, str(error).split("\n"))))

    @contextmanager
    def progress(self, paths: Sequence[str]) -> Iterator[Any]:
        """A function to call with the bytes read, or None if nobody is watching."""
        if self._quiet or not sys.stderr.isatty():
            yield None
            return
        from tqdm import tqdm

        sized = all(map(os.path.isfile, paths))
        with tqdm(
            desc="reading",
            total=sum(map(os.path.getsize, paths)) if sized else None,
            unit="B",
            unit_scale=True,
            delay=_SECONDS_BEFORE_BAR,
            leave=False,
        ) as self._bar:
            yield self._bar.update

    def _show_note(self, message: Warning | str, *_: Any, **__: Any) -> None:
        if self._bar is not None:
            self._bar.clear()
        click.echo(f"Note: {printable(str(message))}", err=True)


def _discard_output() -> None:
    """Python would try the failed write again on its way out, and complain."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
