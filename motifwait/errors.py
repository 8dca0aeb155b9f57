"""What the library raises, and how it passes on notes."""

import sys
import warnings
from collections.abc import Sequence


class MotifwaitError(Exception):
    """Base of every error that motifwait raises. The message says what to change."""


class FileError(MotifwaitError):
    """A file cannot be read or written. `name` and `line` (or None) say where."""

    def __init__(self, name: str, cause: str, line: int | None = None) -> None:
        super().__init__(name, cause, line)
        self.name = name
        self.cause = cause
        self.line = line

    def __str__(self) -> str:
        where = self.name if self.line is None else f"{self.name}, line {self.line}"
        return f"{where}: {self.cause}"


class MotifError(MotifwaitError):
    """A motif is misspelt, the set is not reduced, or the race asked for cannot be run."""


class BackgroundError(MotifwaitError):
    """The background is not a usable model."""


class LimitError(MotifwaitError):
    """The job is past a stated limit."""


class MotifwaitWarning(UserWarning):
    """A note: something was skipped or guessed, or a result deserves care."""


class Notes:
    """The notes on one object: kept for the report and, unless quiet, raised as warnings."""

    def __init__(self, *, quiet: bool = False) -> None:
        self.quiet = quiet
        self.kinds: dict[str, str] = {}

    def add(self, message: str, kind: str = "") -> None:
        """Add a note. Notes of one `kind` are merged when many records raise them."""
        if message not in self.kinds:
            self.kinds[message] = kind or message
            if not self.quiet:
                warnings.warn(message, MotifwaitWarning, stacklevel=_callers_level())

    def include(self, other: "Notes") -> None:
        """Take over notes that have been raised already."""
        self.kinds.update(other.kinds)

    @property
    def messages(self) -> list[str]:
        return list(self.kinds)


def _callers_level() -> int:
    """The stack level of the user's own line, so that a warning shows that and not ours."""
    frame, level = sys._getframe(1), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("motifwait."):
        frame, level = frame.f_back, level + 1
    return level


def some_of(items: Sequence[str], most: int = 8) -> str:
    """A list for a message, cut short when it is long."""
    rest = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(items[:most]) + rest


def shortened(text: str, most: int = 60) -> str:
    return text if len(text) <= most else text[: most - 3] + "..."


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
