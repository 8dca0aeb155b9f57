"""Opening a path, standard input or a handle for reading."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import IO, Any, TypeAlias

from motifwait.errors import FileError, Notes, shortened
from motifwait.files.blocks import Blocks, read_blocks
from motifwait.files.compression import decompressed
from motifwait.files.text import decoded, plain_text

PathLike: TypeAlias = str | os.PathLike[str]
Readable: TypeAlias = PathLike | IO[Any]
Progress: TypeAlias = Callable[[int], object]

_LARGEST_TEXT = 1 << 28


def name_of(source: Readable) -> str:
    if isinstance(source, str | os.PathLike):
        return "standard input" if source == "-" else os.fspath(source)
    name = getattr(source, "name", None)
    return name if isinstance(name, str) else "the open file"


def check_exists(path: PathLike) -> None:
    if path != "-" and not os.path.exists(path):
        raise FileError(shortened(os.fspath(path), 300), "no such file; check the name and folder")
    if os.path.isdir(path):
        raise FileError(os.fspath(path), "this is a folder; name the files in it")


@contextmanager
def opened(source: Readable, progress: Progress | None = None) -> Iterator[Blocks]:
    """The decompressed content. `progress` hears the size of each block as stored."""
    name = name_of(source)
    with ExitStack() as stack:
        handle: Any = source
        if source == "-":
            handle = getattr(sys.stdin, "buffer", sys.stdin)
            if handle is None:
                raise FileError(name, "it is closed; pipe a file in, or name one")
        elif isinstance(source, str | os.PathLike):
            check_exists(source)
            try:
                handle = stack.enter_context(open(source, "rb"))
            except OSError as error:
                raise FileError(name, f"cannot be read: {error.strerror}") from error
        yield decompressed(_stored_blocks(handle, name, progress), name)


def read_text(source: Readable, notes: Notes) -> str:
    """The whole of a text file, such as a motif list, however it was saved."""
    name = name_of(source)
    content = bytearray()
    with opened(source) as blocks:
        for block in plain_text(blocks, name):
            content += block
            if len(content) > _LARGEST_TEXT:
                raise FileError(name, "over 256 MB, too large for a table; is it a sequence file?")
    content = content.replace(b"\x1a", b"")
    text = decoded(bytes(content))
    if not text.strip():
        raise FileError(name, "the file is empty")
    if not content.isascii() and text.encode() != content:
        notes.add(f"{name}: not UTF-8, so read as Windows-1252; check any accented names")
    return text


def _stored_blocks(handle: Any, name: str, progress: Progress | None) -> Blocks:
    try:
        for block in read_blocks(handle):
            if progress:
                progress(len(block))
            yield block
    except UnicodeDecodeError as error:
        raise FileError(name, "cannot be decoded as text; open it in binary mode") from error
    except (OSError, EOFError, ValueError) as error:
        raise FileError(name, f"cannot be read: {error}") from error
