"""Finding a file's format from its content, and choosing its reader."""

import re
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from motifwait.errors import FileError, Notes, plural, shortened
from motifwait.files.blocks import Blocks, peek, skip
from motifwait.files.text import decoded, plain_text
from motifwait.sequences import fasta, fastq, records
from motifwait.sequences.letters import Chunk, Rules, base_count, base_share, fault_in
from motifwait.sequences.workers import Workers

# Up to this size a FASTA file is read whole, by Biopython.
SMALL_FILE_BYTES = 1 << 23

_SAMPLE_BYTES = 1 << 20
_TWOBIT = (b"\x43\x27\x41\x1a", b"\x1a\x41\x27\x43")
_OPENINGS = {
    "FASTA": fasta.HEADER,
    "FASTQ": re.compile(rb"@(?!(HD|SQ)\t[A-Z]{2}:)"),
    "GenBank": re.compile(rb"LOCUS {2}"),
    "EMBL": re.compile(rb"ID {3}"),
}
_MOST_TITLE_LINES = 20
# A shorter line of nucleotide letters above a header is taken for a title, like "DNA".
_SHORTEST_BARE_LINE = 20


class _Start(NamedTuple):
    kind: str
    offset: int
    line: int


def read_chunks(
    blocks: Blocks, name: str, *, piped: bool, rules: Rules, notes: Notes, workers: Workers
) -> Iterator[Chunk]:
    head, blocks = peek(blocks, 4)
    if head in _TWOBIT:
        return records.batched(records.read_twobit(blocks, name), name, rules)
    head, blocks = peek(plain_text(blocks, name), _SAMPLE_BYTES)
    kind, offset, line = _find_start(head, name)
    if skipped := [text for text in head[:offset].split(b"\n") if text.strip()]:
        first = shortened(decoded(skipped[0]).strip())
        notes.add(f"{name}: skipped {plural(len(skipped), 'line')} above the sequence: {first!r}")
    blocks = skip(blocks, offset)
    if kind == "FASTQ":
        return fastq.read_fastq(blocks, name, line, rules)
    if kind in ("GenBank", "EMBL"):
        return records.batched(records.read_annotated(blocks, name, line, kind), name, rules)
    if kind == "bare":
        notes.add(f"{name}: no header at line {line}, so read as bare sequence")
        blocks, line = chain([b">unnamed\n"], blocks), line - 1
    if not piped:
        head, blocks = peek(blocks, SMALL_FILE_BYTES)
        if len(head) < SMALL_FILE_BYTES:
            return fasta.read_whole(head, name, line, rules, notes)
    return fasta.read_in_blocks(blocks, name, line, rules, notes, workers)


def _find_start(head: bytes, name: str) -> _Start:
    """Where the records start, below any title, comments and blank lines."""
    offset = 0
    short_start = None
    above: list[tuple[int, bytes]] = []
    for number, line in enumerate(head.split(b"\n"), 1):
        for kind, opening in _OPENINGS.items():
            if opening.match(line):
                return _Start(kind, offset, number)
        if line.strip() and not fasta.COMMENT.match(line):
            if base_share(line) >= 0.8 and base_count(line) >= _SHORTEST_BARE_LINE:
                return short_start or _bare_start(_Start("bare", offset, number), above, name)
            if not short_start and base_share(line) >= 0.8:
                short_start = _bare_start(_Start("bare", offset, number), above, name)
            above.append((number, line))
            if len(above) > _MOST_TITLE_LINES:
                break
        offset += len(line) + 1
    if short_start:
        return short_start
    if not above:
        raise FileError(name, "the file is empty" + (" but for comments" if head.strip() else ""))
    number, line = above[0]
    hint = f" ({fault_in(line)})" if line.strip().isalpha() and fault_in(line) else ""
    cause = f"this is not FASTA, FASTQ, GenBank, EMBL, 2bit or bare sequence{hint}"
    raise FileError(name, f"{cause}: {shortened(decoded(line))!r}", number)


def _bare_start(start: _Start, above: list[tuple[int, bytes]], name: str) -> _Start:
    """Bare sequence has no mark of its own, so a long line of letters is never called a title."""
    for number, text in above:
        if len(text) >= _SHORTEST_BARE_LINE and text.strip().isalpha():
            if cause := fault_in(text):
                raise FileError(name, cause, number)
            raise FileError(name, "cannot tell a title from sequence; add a '>name' line", number)
    return start
