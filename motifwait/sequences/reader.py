"""One stream of coded letters from any mixture of files, handles and Biopython objects."""

import os
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import TYPE_CHECKING, Any, TypeAlias, Union

import numpy as np

from motifwait.errors import FileError, MotifwaitError, Notes, plural
from motifwait.files.reading import Progress, Readable, check_exists, name_of, opened
from motifwait.sequences import formats, records
from motifwait.sequences.letters import Chunk, Rules, record_name
from motifwait.sequences.workers import Workers

if TYPE_CHECKING:
    from Bio.Seq import MutableSeq, Seq
    from Bio.SeqRecord import SeqRecord

Source: TypeAlias = Union[Readable, "SeqRecord", "Seq", "MutableSeq"]
Sequences: TypeAlias = Source | Iterable[Source]

_IN_MEMORY = "the sequences given"
# Repeated names are looked for among this many records, so that memory stays flat.
_NAMES_KEPT = 50_000


class Reader:
    """Iterates once over the chunks of all sources, and notes what is odd about their records."""

    def __init__(
        self,
        sequences: Sequences,
        *,
        rules: Rules,
        notes: Notes,
        workers: Workers,
        progress: Progress | None = None,
        paths: list[str] | None = None,
    ) -> None:
        self._sources: Iterable[Any] = [sequences] if _is_one(sequences) else sequences  # type: ignore[assignment]
        self._rules = rules
        self._notes = notes
        self._workers = workers
        self._progress = progress
        self.names: list[str] = []
        self.paths = [] if paths is None else paths  # the files opened are added to it
        if isinstance(self._sources, list | tuple):
            for path in filter(_is_path, self._sources):
                check_exists(path)

    def __iter__(self) -> Iterator[Chunk]:
        for are_files, sources in groupby(self._sources, _is_file):
            if are_files:
                for source in sources:
                    yield from self._checked(self._read_file(source), name_of(source))
            else:
                pieces = (piece for item in sources for piece in records.sliced(item, _IN_MEMORY))
                chunks = records.batched(pieces, _IN_MEMORY, self._rules)
                yield from self._checked(chunks, _IN_MEMORY)
        if not self.names:
            raise MotifwaitError("no sequences were given")

    def _read_file(self, source: Any) -> Iterator[Chunk]:
        path = os.fspath(source) if _is_path(source) else name_of(source)
        if _is_path(source) or os.path.isfile(path):
            self.paths.append(path)
        with opened(source, self._progress) as blocks:
            yield from formats.read_chunks(
                blocks,
                name_of(source),
                piped=path == "-" or not os.path.isfile(path),
                rules=self._rules,
                notes=self._notes,
                workers=self._workers,
            )

    def _checked(self, chunks: Iterator[Chunk], name: str) -> Iterator[Chunk]:
        self.names.append(name)
        seen: set[str] = set()
        repeated = None
        position, last_start, total, empty = 0, -2, 0, 0
        for chunk in chunks:
            if chunk.headers:
                starts = chunk.starts + position
                empty += int(np.count_nonzero(np.diff(starts, prepend=last_start) == 1))
                last_start = int(starts[-1])
                for record in map(record_name, chunk.headers[: max(0, _NAMES_KEPT - total)]):
                    if record in seen and record not in ("unnamed", "<unknown"):
                        repeated = repeated or record
                    seen.add(record)
                total += len(starts)
            position += chunk.size
            yield chunk
        empty += last_start == position - 1
        if empty == total:
            raise FileError(name, "its records have headers but no bases")
        if empty:
            self._notes.add(f"{name}: {plural(empty, 'empty record')} among {total:,}")
        if repeated:
            self._notes.add(f"{name}: the record name {repeated} repeats; every copy is counted")


def _is_path(source: object) -> bool:
    return isinstance(source, str | os.PathLike)


def _is_file(source: object) -> bool:
    if _is_path(source) or hasattr(source, "read"):
        return True
    if hasattr(source, "reverse_complement"):
        return False
    raise MotifwaitError(
        f"sequences are paths, open files, SeqRecords or Seqs, not {type(source).__name__}"
    )


def _is_one(sequences: object) -> bool:
    single = hasattr(sequences, "read") or hasattr(sequences, "reverse_complement")
    return single or _is_path(sequences) or not isinstance(sequences, Iterable)
