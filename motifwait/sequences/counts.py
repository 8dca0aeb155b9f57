"""Counting words."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial

import numpy as np

from motifwait.arrays import Array, spread
from motifwait.sequences.letters import BOUNDARY, MASKED, UNKNOWN
from motifwait.sequences.windows import stretches, windows, word_numbers
from motifwait.sequences.workers import Workers


@dataclass
class Census:
    """How much sequence was read."""

    records: int = 0
    bases: int = 0
    unknown: int = 0
    masked: int = 0


@dataclass
class WindowCount:
    """One window's words: as a table when that is the smaller, else as a list."""

    table: Array | None
    words: Array | None
    openings: list[Array]
    census: Census


def count_window(window: Array, order: int) -> WindowCount:
    """Count the words that end after the first `order` letters. Safe to run in threads."""
    new = window[order:]
    census = Census(bases=len(new))
    clean = window.max() < UNKNOWN
    if not clean:
        census.unknown, census.masked, census.records = _tally(new, (UNKNOWN, MASKED, BOUNDARY))
        census.bases -= census.unknown + census.masked + census.records
    if order == 0:
        counts = _tally(new, (0, 1, 2))
        return WindowCount(np.array([*counts, census.bases - sum(counts)]), None, [], census)

    words = word_numbers(window, order + 1)
    openings = []
    if not clean:
        starts, ends = stretches(window)
        long = ends - starts > order
        words = _inside(words, starts[long], ends[long] - order)
        openings = _openings(window, starts, ends, order)
    size = 4 ** (order + 1)
    if size * 2 > len(words):
        return WindowCount(None, words, openings, census)
    return WindowCount(np.bincount(words, minlength=size), None, openings, census)


def _tally(codes: Array, wanted: tuple[int, ...]) -> list[int]:
    return [int(np.count_nonzero(codes == code)) for code in wanted]


def _inside(values: Array, starts: Array, ends: Array) -> Array:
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
        self.census = Census()
        self._longest = np.zeros(4 ** (order + 1), np.int64)
        self._openings = [np.zeros(4**length, np.int64) for length in range(1, order + 1)]

    def add(self, count: WindowCount) -> None:
        if count.words is None:
            self._longest += count.table
        else:
            np.add.at(self._longest, count.words, 1)
        for table, words in zip(self._openings, count.openings, strict=False):
            np.add.at(table, words, 1)
        for field, value in vars(count.census).items():
            vars(self.census)[field] += value

    def tables(self) -> list[Array]:
        """A table for each order from 0 up, the same as counting at that order gives."""
        tables = [self._longest]
        for openings in reversed(self._openings):
            tables.append(tables[-1].reshape(4, -1).sum(axis=0) + openings)
        return tables[::-1]


def count_words(runs: Iterable[Array], order: int, workers: Workers) -> WordCounts:
    counts = WordCounts(order)
    for count in workers.map(partial(count_window, order=order), windows(runs, order)):
        counts.add(count)
    return counts
