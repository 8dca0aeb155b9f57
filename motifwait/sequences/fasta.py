"""FASTA, by Biopython when it is small and in blocks when it is not. The two agree."""

import io
import re
from collections.abc import Iterator
from functools import partial

from motifwait.errors import FileError, Notes, plural
from motifwait.files.blocks import Blocks
from motifwait.sequences.letters import RECORD_MARK, Chunk, encode, fault_in
from motifwait.sequences.workers import Workers

COMMENT = re.compile(rb"[ \t]*(?:[;#]|//)")
HEADER = re.compile(rb"[ \t]*>")

_COMMENT_LINE = re.compile(rb"\n" + COMMENT.pattern + rb"[^\n]*")
_HEADER_LINE = re.compile(rb"\n" + HEADER.pattern + rb"([^\n]*)")
_SEQUENCE_START = re.compile(rb"[ \t]*[^ \t>;#/]")
_LONGEST_HEADER = 1 << 24


def read_whole(
    text: bytes, name: str, first_line: int, skip_masked: bool, notes: Notes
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
    chunk = encode(RECORD_MARK.join(sequences), headers, skip_masked)
    if chunk is None:
        raise _fault(lines, name, first_line, continued=False)
    _note_comments(len(lines) - len(kept), name, notes)
    yield chunk


def read_in_blocks(
    blocks: Blocks, name: str, first_line: int, skip_masked: bool, notes: Notes, workers: Workers
) -> Iterator[Chunk]:
    """The same letters as `read_whole` gives, in flat memory."""
    line, comments = first_line, 0
    parse = partial(_parse, skip_masked=skip_masked)
    for block, continued, chunk, newlines, skipped in workers.map(parse, _cut(blocks, name)):
        if chunk is None:
            raise _fault(block.split(b"\n"), name, line, continued)
        line += newlines
        comments += skipped
        yield chunk
    _note_comments(comments, name, notes)


def _cut(blocks: Blocks, name: str) -> Iterator[tuple[bytes, bool]]:
    """Blocks that split no header or comment, and whether each continues a sequence line."""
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


def _parse(
    piece: tuple[bytes, bool], skip_masked: bool
) -> tuple[bytes, bool, Chunk | None, int, int]:
    block, continued = piece
    text, headers, comments = block, [], 0
    # Looking for one byte is a hundred times faster than a regular expression.
    has_comments = b";" in block or b"#" in block or b"/" in block
    added = 0
    if has_comments or b">" in block:
        if not continued:
            text, added = b"\n" + block, 1
        if has_comments:
            text, comments = _COMMENT_LINE.subn(b"", text)
        parts = _HEADER_LINE.split(text)
        text, headers = RECORD_MARK.join(parts[::2]), parts[1::2]
    letters = text.replace(b"\n", b"")
    newlines = len(text) - len(letters) + len(headers) + comments - added
    return block, continued, encode(letters, headers, skip_masked), newlines, comments


def _fault(lines: list[bytes], name: str, first_line: int, continued: bool) -> FileError:
    for index, line in enumerate(lines):
        is_sequence = (continued and not index) or not (HEADER.match(line) or COMMENT.match(line))
        if is_sequence and (cause := fault_in(line)):
            return FileError(name, cause, first_line + index)
    raise AssertionError("a refused letter is always on some line")


def _note_comments(count: int, name: str, notes: Notes) -> None:
    if count:
        notes.add(f"{name}: skipped {plural(count, 'comment line')}")
