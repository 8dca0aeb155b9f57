"""Finding every occurrence of many degenerate words in a window of coded letters.

Each word is looked up by its *anchor*, the few letters in a row that say most about it, in one
table for all words. The text is looked up at every fourth position only, so a word has four
anchors, one for each offset. The few places that pass are then checked letter by letter.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from motifwait.alphabet import DNA
from motifwait.arrays import Array, spread
from motifwait.motifs.words import Words
from motifwait.sequences.windows import STRIDE, packed_words, stretches, subwords

_MOST_ENTRIES = 1 << 22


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
        # With a few N after it, even a word of one letter has an anchor for each offset.
        padded = [[word + "N" * (STRIDE - 1) for word in motif] for motif in motifs]
        self._words = words = Words.of(padded, DNA)
        self._lengths = words.lengths - (STRIDE - 1)
        self.longest = int(self._lengths.max())
        self.overlap = max(self.longest - 1, least_overlap, 1)
        self._by_rank = np.lexsort((words.owners, words.lengths))
        self._ranks = np.argsort(self._by_rank)

        # How much each position narrows the letter down, and that summed along the words.
        bits = np.log2(4 / words.allows.sum(axis=1))[words.symbols]
        totals = np.append(0, np.cumsum(bits))
        word_of = np.repeat(np.arange(len(words.lengths)), words.lengths)
        places = np.arange(len(bits)) - words.offsets[word_of]
        for size in range(
            min(self.longest + STRIDE - 1, 9 if len(self._ranks) < 50 else 11), 0, -1
        ):
            firsts = words.offsets[word_of] + np.maximum(places - size + 1, 0)
            gains = np.round(totals[1:] - totals[firsts], 4)
            by_offset = [np.where(places % STRIDE == offset, gains, -1) for offset in range(STRIDE)]
            best = np.array([np.maximum.reduceat(part, words.offsets) for part in by_offset])
            if (2 ** (2 * size - best)).sum() <= _MOST_ENTRIES:
                break
        anchor_ends = np.concatenate(
            [
                np.maximum.reduceat(places * (part == most[word_of]), words.offsets)
                for part, most in zip(by_offset, best, strict=True)
            ]
        )
        self._size = size
        self._anchor_words = np.tile(np.arange(len(self._ranks)), STRIDE)
        self._trails = self._lengths[self._anchor_words] - 1 - anchor_ends
        self._is_partial = (best < np.add.reduceat(bits, words.offsets) - 0.01).ravel()
        self._index_anchors(anchor_ends)

        self._check_places = places[bits > 0]
        self._check_counts = np.bincount(word_of[bits > 0], minlength=len(self._ranks))
        self._check_offsets = np.cumsum(self._check_counts) - self._check_counts

    def _index_anchors(self, anchor_ends: Array) -> None:
        anchors = np.arange(len(anchor_ends))
        numbers = np.zeros(len(anchors), np.intp)
        for back in reversed(range(self._size)):
            places = anchor_ends[anchors] - back
            allowed = self._words.allowed(self._anchor_words[anchors], np.maximum(places, 0))
            rows, letters = np.nonzero(allowed | (places < 0)[:, None])
            anchors, numbers = anchors[rows], numbers[rows] * 4 + letters
        self._entries = anchors[np.argsort(numbers, kind="stable")]
        self._entry_counts = np.bincount(numbers, minlength=4**self._size).astype(np.int32)
        self._entry_offsets = np.cumsum(self._entry_counts, dtype=np.int32) - self._entry_counts
        self._is_anchor = self._entry_counts > 0

    def find(self, window: Array) -> Hits:
        """Safe to run in threads."""
        numbers = subwords(packed_words(window, lead=self._size - 1), 0, self._size)
        found = np.flatnonzero(self._is_anchor.take(numbers))
        numbers = numbers[found]
        counts = self._entry_counts[numbers]
        anchors = self._entries[spread(self._entry_offsets[numbers], counts)]
        ends = np.repeat(found * STRIDE, counts) + self._trails[anchors]
        good = (ends >= self.overlap) & (ends < len(window))
        words = self._anchor_words[anchors]
        self._confirm(window, ends, words, good, np.flatnonzero(good & self._is_partial[anchors]))

        shift = len(self._ranks).bit_length()
        keys = np.sort((ends << shift | self._ranks[words])[good])
        ends, words = keys >> shift, self._by_rank[keys & (1 << shift) - 1]
        lengths = self._lengths[words]

        starts, stops = stretches(window)
        stretch = np.zeros(len(ends), np.intp)
        if len(starts) != 1 or stops[0] - starts[0] < len(window):
            stretch = np.searchsorted(stops, ends, side="right")
            whole = np.append(starts, len(window))[stretch] <= ends - lengths + 1
            ends, words, lengths, stretch = (x[whole] for x in (ends, words, lengths, stretch))
        return Hits(ends, lengths, self._words.owners[words], stretch, starts, stops, len(window))

    def _confirm(self, window: Array, ends: Array, words: Array, good: Array, open_: Array) -> None:
        """Check the `open_` candidates letter by letter, and clear `good` where one fails."""
        for check in range(self.longest):
            if not len(open_):
                break
            word = words[open_]
            places = self._check_places[self._check_offsets[word] + check]
            letters = window[ends[open_] - self._lengths[word] + 1 + places] & 3
            symbols = self._words.symbols[self._words.offsets[word] + places]
            matches = self._words.allows[symbols, letters]
            good[open_[~matches]] = False
            open_ = open_[matches & (self._check_counts[word] > check + 1)]
