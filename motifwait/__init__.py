"""Competing DNA motifs: which appears first, how likely that is, and how long the wait is.

Only the names in `__all__` are public. They load on first use, so the command starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from motifwait.errors import (
    BackgroundError,
    FileError,
    LimitError,
    MotifError,
    MotifwaitError,
    MotifwaitWarning,
)
from motifwait.version import __version__

__all__ = [
    "Background",
    "BackgroundError",
    "FileError",
    "LimitError",
    "MotifError",
    "MotifSet",
    "MotifwaitError",
    "MotifwaitWarning",
    "Race",
    "__version__",
    "race",
    "scan",
    "write_report",
]

_HOMES = {
    "Background": "backgrounds.background",
    "MotifSet": "motifs.motif_set",
    "Race": "results",
    "race": "racing",
    "scan": "racing",
    "write_report": "report.folder",
}

if TYPE_CHECKING:
    from motifwait.backgrounds.background import Background
    from motifwait.motifs.motif_set import MotifSet
    from motifwait.racing import race, scan
    from motifwait.report.folder import write_report
    from motifwait.results import Race
else:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'motifwait' has no attribute {name!r}")
        return getattr(import_module(f"motifwait.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
