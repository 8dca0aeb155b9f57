"""Writing files that appear whole or not at all, and never over an input."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Self

from motifwait.errors import FileError
from motifwait.files.reading import PathLike


def check_targets(targets: Iterable[PathLike], inputs: Iterable[PathLike]) -> None:
    """Refuse outputs that would replace an input or each other, or that cannot be written."""
    protected = {_identity(path) for path in inputs} - {None}
    seen = set()
    for target in targets:
        name, real = os.fspath(target), Path(os.path.realpath(target))
        if _identity(Path(target)) in protected:
            raise FileError(name, "this is an input, which is never overwritten; choose another")
        if os.path.isdir(real):
            raise FileError(name, "this is a folder; give a file name, or use --outdir")
        if _is_stream(target):
            continue
        if real in seen:
            raise FileError(name, "two outputs would go to this file; choose another for one")
        seen.add(real)
        folder = next(parent for parent in real.parents if os.path.exists(parent))
        if not folder.is_dir() or not os.access(folder, os.W_OK):
            raise FileError(name, f"cannot be written: {folder} is not a writable folder")


class Outputs:
    """Files written under temporary names, and renamed together once all are complete."""

    def __init__(self) -> None:
        self._staged: dict[Path, Path] = {}
        self._obsolete: list[Path] = []
        self._new_folders: list[Path] = []

    def write(self, target: PathLike, pieces: Iterable[str]) -> None:
        """Write the text, compressed if the suffix is .gz, .bz2, .xz or .zst."""
        with _as_file_error(target):
            path = Path(target)
            if not _is_stream(target):
                real = Path(os.path.realpath(target))
                self._new_folders += [f for f in reversed(real.parents) if not f.exists()]
                real.parent.mkdir(parents=True, exist_ok=True)
                path = real.with_name(f".{os.urandom(6).hex()}.part{path.suffix}")
                self._staged[path] = real
            with _opened(path) as handle:
                handle.writelines(pieces)

    def remove(self, target: Path) -> None:
        """Delete what an earlier run left, once this one has succeeded."""
        self._obsolete.append(target)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        try:
            if failure is None:
                self._publish()
        finally:
            for path in self._staged:
                path.unlink(missing_ok=True)
            for folder in reversed(self._new_folders):
                with suppress(OSError):  # not empty, so it is wanted
                    folder.rmdir()

    def _publish(self) -> None:
        for path, target in self._staged.items():
            with _as_file_error(target):
                if target.exists():
                    path.chmod(target.stat().st_mode)
                path.replace(target)
        for target in self._obsolete:
            with _as_file_error(target):
                target.unlink(missing_ok=True)


def _opened(path: Path) -> IO[str]:
    if path.suffix not in (".gz", ".bz2", ".xz", ".zst"):
        return open(path, "w", encoding="utf-8", errors="replace", newline="")
    from xopen import xopen

    return xopen(path, "wt", threads=0, errors="replace", newline="")


@contextmanager
def _as_file_error(target: PathLike) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        cause = error.strerror or error
        raise FileError(os.fspath(target), f"cannot be written: {cause}") from error


def _is_stream(path: PathLike) -> bool:
    """A device or a pipe is written in place: a rename would replace it."""
    return os.path.exists(path) and not os.path.isfile(path)


def _identity(path: PathLike) -> tuple[int, int] | None:
    """What links and other spellings of one regular file have in common."""
    source = 0 if path == "-" else path
    if not os.path.isfile(source):
        return None
    status = os.stat(source)
    return status.st_dev, status.st_ino
