"""The formats that Biopython reads a record at a time, and sequences that are in memory."""

import io
import tempfile
import warnings
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from motifwait.errors import FileError, shortened
from motifwait.files.blocks import BLOCK_BYTES, Blocks, as_file
from motifwait.sequences.letters import RECORD_MARK, Chunk, Rules, encode, fault_in, record_name

_EMPTY_TWOBIT = bytes(16)


class Piece(NamedTuple):
    """A record or, with no header, more of the last one."""

    header: bytes | None
    letters: bytes
    line: int | None = None


def batched(pieces: Iterable[Piece], name: str, rules: Rules) -> Iterator[Chunk]:
    """Code many short records at once."""
    batch: list[Piece] = []
    size = 0
    for piece in pieces:
        batch.append(piece)
        size += len(piece.letters) + 64
        if size >= BLOCK_BYTES:
            yield _encoded(batch, name, rules)
            batch, size = [], 0
    if batch:
        yield _encoded(batch, name, rules)


def _encoded(batch: list[Piece], name: str, rules: Rules) -> Chunk:
    headers = [header for header, _, _ in batch if header is not None]
    text = b"".join([part if header is None else RECORD_MARK + part for header, part, _ in batch])
    if chunk := encode(text, headers, rules):
        return chunk
    header, cause, line = next(
        (header, cause, line) for header, part, line in batch if (cause := fault_in(part))
    )
    record = "" if header is None else f"in record {record_name(header)}, "
    raise FileError(name, record + cause, line)


def sliced(record: Any, name: str) -> Iterator[Piece]:
    """A SeqRecord or Seq in slices, so that a lazily read one is never held whole."""
    from Bio.Seq import UndefinedSequenceError

    sequence, label = getattr(record, "seq", record), str(getattr(record, "id", "unnamed"))
    try:
        if sequence is None:
            raise UndefinedSequenceError
        for start in range(0, max(len(sequence), 1), BLOCK_BYTES):
            letters = bytes(sequence[start : start + BLOCK_BYTES])
            yield Piece(None if start else label.encode(errors="replace"), letters)
    except UndefinedSequenceError:
        raise FileError(
            name, f"record {label} has no bases, only annotation; fetch it with its sequence"
        ) from None


class Lines:
    """A text handle that knows its line number."""

    def __init__(self, blocks: Blocks, first_line: int) -> None:
        self.number = first_line - 1
        self._lines = self._counted(io.TextIOWrapper(as_file(blocks), "latin-1"), first_line)

    def _counted(self, handle: Iterable[str], first_line: int) -> Iterator[str]:
        for self.number, line in enumerate(handle, first_line):
            yield line

    def __iter__(self) -> Iterator[str]:
        return self._lines

    def __next__(self) -> str:
        return next(self._lines)

    def readline(self) -> str:
        return next(self._lines, "")

    def read(self, _size: int) -> str:
        """Biopython reads nothing with this, to see whether the handle is text."""
        return ""


def read_annotated(blocks: Blocks, name: str, first_line: int, kind: str) -> Iterator[Piece]:
    """GenBank or EMBL. Features are not parsed: they are slow, and often malformed."""
    from Bio.GenBank.Scanner import EmblScanner, GenBankScanner

    lines = Lines(blocks, first_line)
    scanner: Any = GenBankScanner() if kind == "GenBank" else EmblScanner()
    while True:
        with warnings.catch_warnings(record=True) as complaints:
            warnings.simplefilter("always")
            try:
                record = scanner.parse(lines, do_features=False)
                for complaint in map(str, (caught.message for caught in complaints)):
                    # Biopython only warns when bases are missing.
                    if complaint.startswith(("Premature end", "Expected sequence length")):
                        raise ValueError(complaint)
            except (ValueError, AssertionError, IndexError) as error:
                cause = f"the {kind} record is cut short or damaged ({shortened(str(error), 120)})"
                raise FileError(name, cause, lines.number) from error
        if record is None:
            return
        if record.annotations.get("molecule_type") == "protein":
            raise FileError(name, f"record {record.id} is protein, and DNA is needed")
        yield from sliced(record, name)


def read_twobit(blocks: Blocks, name: str) -> Iterator[Piece]:
    from Bio import SeqIO

    # Biopython seeks in a real file, which a pipe or an archive is not.
    with tempfile.TemporaryFile() as copy:
        copy.writelines(blocks)
        copy.seek(max(copy.tell() - len(_EMPTY_TWOBIT), 0))
        ends_with_empty_record = copy.read() == _EMPTY_TWOBIT
        copy.seek(0)
        try:
            last_length = 0
            for record in SeqIO.parse(copy, "twobit"):
                last_length = len(record)
                yield from sliced(record, name)
            # Biopython reads a record that lies past the end of the file as an empty one.
            if not last_length and not ends_with_empty_record:
                raise ValueError("its index points past the end")
        except (ValueError, RuntimeError, MemoryError) as error:
            cause = f"the 2bit data is cut short, damaged or of another version ({error})"
            raise FileError(name, cause) from error
