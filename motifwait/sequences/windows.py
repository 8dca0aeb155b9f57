"""Overlapping windows on the coded letters, so that no word is lost where a chunk ends."""

from collections.abc import Iterable, Iterator
from itertools import groupby, pairwise
from operator import itemgetter

import numpy as np

from motifwait.arrays import Array
from motifwait.sequences.letters import BOUNDARY, UNKNOWN, Chunk, record_name

WINDOW_LETTERS = 1 << 21

# A table look-up costs more than all the arithmetic, so one serves four positions.
STRIDE = 4
PACKED = 16


def windows(runs: Iterable[Array], overlap: int) -> Iterator[Array]:
    """New letters, each time behind the `overlap` letters that came before them."""
    before = np.full(overlap, BOUNDARY, np.uint8)
    for run in runs:
        for start in range(0, len(run), WINDOW_LETTERS):
            window = run[start : start + WINDOW_LETTERS]
            if overlap:
                window = np.concatenate([before, window])
                before = window[-overlap:]
            yield window


def by_record(chunks: Iterable[Chunk]) -> Iterator[tuple[str, Iterator[Array]]]:
    """Each record's name and codes."""
    for (_, name), pieces in groupby(_record_pieces(chunks), itemgetter(0)):
        yield name, map(itemgetter(1), pieces)


def _record_pieces(chunks: Iterable[Chunk]) -> Iterator[tuple[tuple[int, str], Array]]:
    record = (0, "")
    for chunk in chunks:
        edges = [*chunk.starts.tolist(), len(chunk.codes)]
        if edges[0]:
            yield record, chunk.codes[: edges[0]]
        for header, (start, end) in zip(chunk.headers, pairwise(edges), strict=True):
            record = (record[0] + 1, record_name(header))
            yield record, chunk.codes[start:end]


def stretches(codes: Array) -> tuple[Array, Array]:
    """Where the runs of known bases start, and where they end (exclusive)."""
    if codes.max(initial=0) < UNKNOWN:
        return np.array([0]), np.array([len(codes)])
    known = np.zeros(len(codes) + 2, bool)
    np.less(codes, UNKNOWN, out=known[1:-1])
    edges = np.flatnonzero(known[1:] != known[:-1])
    return edges[::2], edges[1::2]


def packed_words(codes: Array, lead: int = 0) -> Array:
    """The PACKED letters from every STRIDE-th position, as one number in base 4.

    The first starts `lead` letters before the codes. Unknown bases, and those outside, are junk.
    """
    count = -(-(lead + len(codes)) // STRIDE) + 1
    padded = np.zeros(STRIDE * count + PACKED, np.uint8)
    np.bitwise_and(codes, 3, out=padded[lead : lead + len(codes)])
    # One multiplication gathers the four two-bit codes of a number in its top byte.
    fours = padded.view("<u4")
    fours *= 0x40100401
    fours >>= 24
    overlapping: Array = np.ndarray(count, ">u4", fours.astype(np.uint8), strides=(1,))
    return overlapping.astype(np.uint32)


def subwords(packed: Array, start: Array | int, length: int) -> Array:
    """The numbers of the `length` letters from letter `start` of each packed word."""
    numbers: Array = packed >> 2 * (PACKED - start - length)
    numbers &= 4**length - 1
    return numbers
