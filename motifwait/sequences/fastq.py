"""FASTQ: plain four-line records a block at a time, and all else by Biopython."""

from collections.abc import Iterator
from itertools import chain

from motifwait.errors import FileError, shortened
from motifwait.files.blocks import Blocks
from motifwait.sequences.letters import RECORD_MARK, Chunk, Rules, encode
from motifwait.sequences.records import Lines, Piece, batched

_LONGEST_RECORD = 1 << 24


def read_fastq(blocks: Blocks, name: str, line: int, rules: Rules) -> Iterator[Chunk]:
    held = b""
    for block in blocks:
        held += block
        lines = held.split(b"\n")
        # The last record is held back, as only what follows it shows where it ends.
        taken = max((len(lines) - 2) // 4 * 4 - 4, 0)
        chunk = _plain_records(lines, taken, rules)
        if chunk is None or len(held) > _LONGEST_RECORD:
            break
        held, line = b"\n".join(lines[taken:]), line + taken
        yield chunk
    yield from batched(_parsed(chain([held], blocks), name, line), name, rules)


def _plain_records(lines: list[bytes], taken: int, rules: Rules) -> Chunk | None:
    """The records on the first `taken` lines, unless anything about them is unusual."""
    headers, sequences, pluses, qualities = (lines[part:taken:4] for part in range(4))
    text = RECORD_MARK.join([b"", *sequences])
    titles = b"\n".join([b"", *headers, lines[taken]]).split(b"\n@")
    if (
        len(titles) != len(headers) + 2
        or any(
            plus != b"+" and plus != b"+" + title
            for plus, title in zip(pluses, titles[1:], strict=False)
        )
        or list(map(len, sequences)) != list(map(len, qualities))
        or b" " in text
        or b"\t" in text
    ):
        return None
    return encode(text, titles[1:-1], rules)


def _parsed(blocks: Blocks, name: str, first_line: int) -> Iterator[Piece]:
    from Bio.SeqIO.QualityIO import FastqGeneralIterator

    lines = Lines(blocks, first_line)
    header_line = first_line
    try:
        for title, sequence, _ in FastqGeneralIterator(lines):  # type: ignore[arg-type]
            yield Piece(title.encode("latin-1"), sequence.encode("latin-1"), header_line + 1)
            header_line = lines.number  # the parser has read the next header by now
    except ValueError as error:
        cause = f"the FASTQ record is cut short or damaged ({shortened(str(error), 120)})"
        raise FileError(name, cause, header_line) from error
