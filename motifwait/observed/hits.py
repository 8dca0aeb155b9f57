"""Finding every occurrence of many degenerate words in a window of coded letters.

Each word is looked up by its *anchor*, the few letters in a row that say most about it, in one
table for all words. The few places that pass are then checked letter by letter.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from motifwait.alphabet import DNA
from motifwait.arrays import Array, spread
from motifwait.motifs.words import Words
from motifwait.sequences.windows import stretches, word_numbers

_MOST_ENTRIES = 1 << 21


@dataclass(frozen=True)
class Hits:
    """The hits in a window's new letters, in the order that they win: by end, length and motif."""

    ends: Array
    lengths: Array
    motifs: Array
    stretches: Array  # for each hit, an index into the two arrays below
    stretch_starts: Array
    stretch_ends: Array
    window_size: int


class HitFinder:
    def __init__(self, motifs: Sequence[Sequence[str]], least_overlap: int) -> None:
        self._words = words = Words.of(motifs, DNA)
        self.longest = int(words.lengths.max())
        self.overlap = max(self.longest - 1, least_overlap, 1)
        self._by_rank = np.lexsort((words.owners, words.lengths))
        self._ranks = np.argsort(self._by_rank)

        # How many letters each position rules out, on a log scale, summed along the words.
        bits = np.log2(4 / words.allows.sum(axis=1))[words.symbols]
        totals = np.append(0, np.cumsum(bits))
        word_of = np.repeat(np.arange(len(words.lengths)), words.lengths)
        places = np.arange(len(bits)) - words.offsets[word_of]
        for anchor in range(min(self.longest, 8 if len(words.lengths) < 100 else 11), 0, -1):
            firsts = words.offsets[word_of] + np.maximum(places - anchor + 1, 0)
            gains = np.round(totals[1:] - totals[firsts], 4)
            best = np.maximum.reduceat(gains, words.offsets)
            if (2 ** (2 * anchor - best)).sum() <= _MOST_ENTRIES:
                break
        self._anchor = anchor
        anchor_ends = np.maximum.reduceat(places * (gains == best[word_of]), words.offsets)
        self._trails = words.lengths - 1 - anchor_ends
        self._index_anchors(anchor_ends)

        lead = anchor_ends[word_of] - places
        unchecked = (bits > 0) & ((lead < 0) | (lead >= self._anchor))
        self._check_places = places[unchecked]
        self._check_counts = np.bincount(word_of[unchecked], minlength=len(words.lengths))
        self._check_offsets = np.cumsum(self._check_counts) - self._check_counts

    def _index_anchors(self, anchor_ends: Array) -> None:
        words = np.arange(len(anchor_ends))
        numbers = np.zeros(len(words), np.intp)
        for back in reversed(range(self._anchor)):
            places = anchor_ends[words] - back
            allowed = self._words.allowed(words, np.maximum(places, 0)) | (places < 0)[:, None]
            rows, letters = np.nonzero(allowed)
            words, numbers = words[rows], numbers[rows] * 4 + letters
        self._entries = words[np.argsort(numbers, kind="stable")]
        self._entry_counts = np.bincount(numbers, minlength=4**self._anchor).astype(np.int32)
        self._entry_offsets = np.cumsum(self._entry_counts, dtype=np.int32) - self._entry_counts
        self._is_anchor = self._entry_counts > 0
        self._shared = bool(self._entry_counts.max() > 1)

    def find(self, window: Array) -> Hits:
        """Safe to run in threads."""
        numbers = word_numbers(window, self._anchor)
        places = np.flatnonzero(self._is_anchor.take(numbers, mode="wrap"))
        numbers = numbers[places]
        entries = self._entry_offsets[numbers]
        if self._shared:
            counts = self._entry_counts[numbers]
            places, entries = np.repeat(places, counts), spread(entries, counts)
        words = self._entries[entries]
        ends = places + (self._anchor - 1) + self._trails[words]

        new = (ends >= self.overlap) & (ends < len(window))
        ends, words = self._confirmed(window, ends[new], words[new])
        if self._shared or self._trails.any():
            ends, ranks = np.divmod(
                np.sort(ends * len(self._ranks) + self._ranks[words]), len(self._ranks)
            )
            words = self._by_rank[ranks]
        lengths = self._words.lengths[words]

        starts, stops = stretches(window)
        stretch = np.zeros(len(ends), np.intp)
        if len(starts) != 1 or stops[0] - starts[0] < len(window):
            stretch = np.searchsorted(stops, ends, side="right")
            whole = np.append(starts, len(window))[stretch] <= ends - lengths + 1
            ends, words, lengths, stretch = (x[whole] for x in (ends, words, lengths, stretch))
        return Hits(ends, lengths, self._words.owners[words], stretch, starts, stops, len(window))

    def _confirmed(self, window: Array, ends: Array, words: Array) -> tuple[Array, Array]:
        if not len(self._check_places):
            return ends, words
        good = np.ones(len(ends), bool)
        open_ = np.flatnonzero(self._check_counts[words])
        for check in range(self.longest):
            if not len(open_):
                break
            word = words[open_]
            places = self._check_places[self._check_offsets[word] + check]
            letters = window[ends[open_] - self._words.lengths[word] + 1 + places] & 3
            symbols = self._words.symbols[self._words.offsets[word] + places]
            matches = self._words.allows[symbols, letters]
            good[open_[~matches]] = False
            open_ = open_[matches & (self._check_counts[word] > check + 1)]
        return ends[good], words[good]
