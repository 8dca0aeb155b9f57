"""FASTA, by Biopython when it is small and in blocks when it is not. The two agree."""

import io
import re
from collections.abc import Iterator
from functools import partial
from typing import TypeAlias

from motifwait.errors import FileError, Notes, plural
from motifwait.files.blocks import Blocks
from motifwait.sequences.letters import RECORD_MARK, Chunk, Rules, count_if_tidy, encode, fault_in
from motifwait.sequences.workers import Workers

COMMENT = re.compile(rb"[ \t]*(?:[;#]|//)")
HEADER = re.compile(rb"[ \t]*>")

_COMMENT_LINE = re.compile(rb"\n" + COMMENT.pattern + rb"[^\n]*")
_HEADER_LINE = re.compile(rb"\n" + HEADER.pattern + rb"([^\n]*)")
_SEQUENCE_START = re.compile(rb"[ \t]*[^ \t>;#/]")
_LONGEST_HEADER = 1 << 24

# A block, and whether it continues a line of sequence.
_Piece: TypeAlias = tuple[bytes, bool]


def read_whole(
    text: bytes, name: str, first_line: int, rules: Rules, notes: Notes
) -> Iterator[Chunk]:
    """Biopython's reading of the text, which is the definition of correct."""
    from Bio.SeqIO.FastaIO import SimpleFastaParser

    lines = text.split(b"\n")
    kept = [line.lstrip(b" \t") for line in lines if not COMMENT.match(line)]
    handle = io.StringIO(b"\n".join(kept).decode("latin-1"))
    headers, sequences = [], [b""]
    for title, sequence in SimpleFastaParser(handle):
        headers.append(title.encode("latin-1"))
        sequences.append(sequence.encode("latin-1"))
    chunk = encode(RECORD_MARK.join(sequences), headers, rules)
    if chunk is None:
        raise _fault(lines, name, first_line, continued=False)
    _note_comments(len(lines) - len(kept), name, notes)
    yield chunk


def read_in_blocks(
    blocks: Blocks, name: str, first_line: int, rules: Rules, notes: Notes, workers: Workers
) -> Iterator[Chunk]:
    """The same letters as `read_whole` gives, in flat memory."""
    line, comments = first_line, 0
    parse = partial(_parse, rules=rules)
    for (block, continued), chunk, newlines, skipped in workers.map(parse, _cut(blocks, name)):
        if chunk is None:
            raise _fault(block.split(b"\n"), name, line, continued)
        line += chunk.newlines + newlines
        comments += skipped
        yield chunk
    _note_comments(comments, name, notes)


def _cut(blocks: Blocks, name: str) -> Iterator[_Piece]:
    """Blocks that split no header or comment."""
    held, continued = b"", False
    for block in blocks:
        block, held = held + block, b""
        last_line = block.rfind(b"\n") + 1
        if (continued and not last_line) or _SEQUENCE_START.match(block, last_line):
            yield block, continued
            continued = True
            continue
        block, held = block[:last_line], block[last_line:]
        if block:
            yield block, continued
            continued = False
        if len(held) > _LONGEST_HEADER:
            raise FileError(name, "a header line is over 16 MB long; were the line breaks lost?")
    if held:
        yield held, False


def _parse(piece: _Piece, rules: Rules) -> tuple[_Piece, Chunk | None, int, int]:
    """The piece, its letters, the line ends taken out with other lines, and its comments."""
    text, continued = piece
    # Looking for one byte is a hundred times faster than a regular expression.
    has_headers = b">" in text
    if not has_headers and (chunk := count_if_tidy(text, rules)):
        return piece, chunk, 0, 0
    headers, comments = [], 0
    if not continued:
        text = b"\n" + text
    if b";" in text or b"#" in text or b"/" in text:
        text, comments = _COMMENT_LINE.subn(b"", text)
    if has_headers:
        parts = _HEADER_LINE.split(text)
        text, headers = RECORD_MARK.join(parts[::2]), parts[1::2]
    return piece, encode(text, headers, rules), len(headers) + comments - (not continued), comments


def _fault(lines: list[bytes], name: str, first_line: int, continued: bool) -> FileError:
    for index, line in enumerate(lines):
        is_sequence = (continued and not index) or not (HEADER.match(line) or COMMENT.match(line))
        if is_sequence and (cause := fault_in(line)):
            return FileError(name, cause, first_line + index)
    raise AssertionError("a refused letter is always on some line")


def _note_comments(count: int, name: str, notes: Notes) -> None:
    if count:
        notes.add(f"{name}: skipped {plural(count, 'comment line')}")
