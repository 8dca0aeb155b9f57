"""Overlapping windows on the coded letters, so that no word is lost where a chunk ends."""

from collections.abc import Iterable, Iterator
from itertools import groupby, pairwise
from operator import itemgetter

import numpy as np

from motifwait.arrays import Array
from motifwait.sequences.letters import BOUNDARY, UNKNOWN, Chunk, record_name

WINDOW_LETTERS = 1 << 19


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


def word_numbers(codes: Array, length: int) -> Array:
    """The word that starts at each position as a number in base 4; junk if a base is unknown."""
    single = (codes & 3).astype(np.uint16 if length <= 8 else np.uint32)
    numbers, have = single, 1
    for bit in bin(length)[3:]:
        numbers = _joined(numbers, have, numbers, have)
        have *= 2
        if bit == "1":
            numbers = _joined(numbers, have, single, 1)
            have += 1
    return numbers


def _joined(left: Array, left_length: int, right: Array, right_length: int) -> Array:
    right = right[left_length:]
    joined: Array = left[: len(right)] * 4**right_length
    joined += right
    return joined
