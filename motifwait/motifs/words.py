"""Words as arrays, for the code that works on all of them at once."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from motifwait.alphabet import letter_meanings
from motifwait.arrays import Array


@dataclass(frozen=True)
class Words:
    symbols: Array  # the letters of all words, as rows of `allows`
    allows: Array  # [symbol, letter of the alphabet]
    offsets: Array
    lengths: Array
    owners: Array  # the index of each word's motif

    @classmethod
    def of(cls, motifs: Sequence[Sequence[str]], alphabet: str) -> "Words":
        meanings = dict(sorted(letter_meanings(alphabet).items()))
        words = [word for motif in motifs for word in motif]
        lengths = np.array([len(word) for word in words], np.intp)
        text = np.frombuffer("".join(words).encode("utf-32-le", "surrogatepass"), "<u4")
        return cls(
            np.searchsorted([ord(symbol) for symbol in meanings], text).astype(np.int32),
            np.array([[letter in meant for letter in alphabet] for meant in meanings.values()]),
            np.cumsum(lengths) - lengths,
            lengths,
            np.repeat(np.arange(len(motifs)), [len(motif) for motif in motifs]),
        )

    def allowed(self, words: Array, positions: Array | int) -> Array:
        """For each word, the letters that match at the position."""
        places: Array = self.offsets[words] + positions
        rows: Array = self.allows[self.symbols[places]]
        return rows

    @property
    def plain(self) -> bool:
        return bool((self.allows.sum(axis=1) == 1)[self.symbols].all())
