"""Counting words."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from motifwait.arrays import Array, spread
from motifwait.sequences.letters import BOUNDARY, MASKED, UNKNOWN, Chunk, tally
from motifwait.sequences.windows import STRIDE, packed_words, stretches, subwords, windows
from motifwait.sequences.workers import Workers

# Four neighbouring words are counted as one longer word, while its table is small.
_LONGEST_BUNDLE = 10
# Enough to make up for fetching that table into the cache.
_BUNDLES_AT_ONCE = 1 << 21


@dataclass
class Census:
    """How much sequence was read."""

    records: int = 0
    bases: int = 0
    unknown: int = 0
    masked: int = 0


@dataclass
class WindowCount:
    """The number of each code in a window, and the words in it."""

    totals: list[int]
    words: Array | None = None
    bundles: Array | None = None
    openings: list[Array] = field(default_factory=list)


def count_window(window: Array, order: int) -> WindowCount:
    """List the words that end after the first `order` letters. Safe to run in threads."""
    new = window[order:]
    starts, ends = stretches(window)
    gaps = np.append(0, ends).clip(order), np.append(starts, len(window)).clip(order)
    others = tally(_inside(window, *gaps), (UNKNOWN, MASKED, BOUNDARY))
    # Above order 0 the words give the letters' counts, and only their sum is needed here.
    bases = [0, 0, 0] if order else tally(new, (0, 1, 2))
    count = WindowCount([*bases, len(new) - sum(bases) - sum(others), *others])
    if not order:
        return count

    count.openings = _openings(window, starts, ends, order)
    long = ends - starts > order
    starts, ends = starts[long], ends[long] - order  # now of the places where a word starts
    packed = packed_words(window)
    if order + STRIDE <= _LONGEST_BUNDLE and len(window) * 4 >= 4 ** (order + STRIDE):
        # Only the words at the ends of each stretch are left to be counted singly.
        firsts = np.minimum(-(-starts // STRIDE) * STRIDE, ends)
        lasts = np.maximum(ends // STRIDE * STRIDE, firsts)
        inner = _inside(packed, firsts // STRIDE, lasts // STRIDE)
        count.bundles = subwords(inner, 0, order + STRIDE)
        starts, ends = np.append(starts, lasts), np.append(firsts, ends)
    places = spread(starts, ends - starts)
    count.words = subwords(packed[places // STRIDE], places % STRIDE, order + 1)
    return count


def _inside(values: Array, starts: Array, ends: Array) -> Array:
    """The values in these ranges."""
    if len(starts) * 200 > len(values):
        inside: Array = values[spread(starts, ends - starts)]
        return inside
    parts = [values[start:end] for start, end in zip(starts.tolist(), ends.tolist(), strict=True)]
    return np.concatenate([values[:0], *parts])


def _openings(window: Array, starts: Array, ends: Array, order: int) -> list[Array]:
    """For each length up to `order`, the words that open a stretch and so end no longer word."""
    openings = []
    words = np.zeros(len(starts), np.intp)
    for length in range(1, order + 1):
        fits = starts + length <= ends
        starts, ends = starts[fits], ends[fits]
        words = words[fits] * 4 + window[starts + length - 1]
        openings.append(words[starts + length > order])
    return openings


class WordCounts:
    """The counts of every word of up to `order + 1` letters."""

    def __init__(self, order: int) -> None:
        self.order = order
        self._totals = np.zeros(BOUNDARY + 1, np.int64)
        self._words = np.zeros(4 ** (order + 1), np.int64)
        self._bundles: list[Array] = []
        self._openings = [np.zeros(4**length, np.int64) for length in range(1, order + 1)]

    def add(self, count: WindowCount) -> None:
        self._totals += count.totals
        if count.words is not None:
            np.add.at(self._words, count.words, 1)
        if count.bundles is not None:
            self._bundles.append(count.bundles)
            if sum(map(len, self._bundles)) >= _BUNDLES_AT_ONCE:
                self._count_bundles()
        for table, words in zip(self._openings, count.openings, strict=True):
            np.add.at(table, words, 1)

    @property
    def census(self) -> Census:
        *bases, unknown, masked, records = self._totals.tolist()
        return Census(records, sum(bases), unknown, masked)

    def tables(self) -> list[Array]:
        """A table for each order from 0 up, the same as counting at that order gives."""
        if self._bundles:
            self._count_bundles()
        tables = [self._words if self.order else self._totals[:UNKNOWN]]
        for openings in reversed(self._openings):
            tables.append(tables[-1].reshape(4, -1).sum(axis=0) + openings)
        return tables[::-1]

    def _count_bundles(self) -> None:
        bundles = np.concatenate(self._bundles, dtype=np.intp)
        self._bundles = []
        table = np.bincount(bundles, minlength=4 ** (self.order + STRIDE))
        for _ in range(STRIDE):
            # Count the bundles' first words, then go on without their first letters.
            self._words += np.einsum("ij->i", table.reshape(len(self._words), -1))
            table = table.reshape(4, -1).sum(axis=0)


def count_words(chunks: Iterable[Chunk], order: int, workers: Workers) -> WordCounts:
    counts = WordCounts(order)
    found: Iterable[WindowCount] = (WindowCount(chunk.totals) for chunk in chunks)
    if order:
        runs = (chunk.codes for chunk in chunks)
        found = workers.map(partial(count_window, order=order), windows(runs, order))
    for count in found:
        counts.add(count)
    return counts
