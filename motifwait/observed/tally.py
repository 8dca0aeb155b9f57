"""Sums over the observed races, kept by block of the sequence, and the estimates from them."""

from dataclasses import dataclass

import numpy as np

from motifwait.arrays import Array

# The blocks double in length as the sequence grows, so there are always 32 to 64 of them.
_BLOCKS = 64
_FEWEST_BLOCKS = 8
_FEWEST_SITES = 20
_FEWEST_OWN_SITES = 5

# The waits at which the observed distribution is known: two for each doubling.
WAIT_GRID = np.array(sorted({round(2 ** (step / 2)) for step in range(90)}), float)


@dataclass(frozen=True)
class Measured:
    """Estimates and their standard errors; NaN where there is too little to go on."""

    value: Array
    error: Array


class Tally:
    def __init__(self, motifs: int, within: tuple[int, float] | None) -> None:
        self._within = within
        self._block_bits = 0
        self._bases = np.zeros(_BLOCKS)
        # For each block and motif: hits, winning sites, races, waits, and races within the range.
        self._sums = np.zeros((5, _BLOCKS, motifs))
        self._ramps = np.zeros((2, motifs, len(WAIT_GRID) + 1))
        self.started = 0

    def add_bases(self, starts: Array, ends: Array, length: int) -> None:
        """Add stretches of known bases, and make room for a sequence of this length."""
        while (length - 1) >> self._block_bits >= _BLOCKS:
            self._block_bits += 1
            if self._bases.any():
                for sums in (self._bases[:, None], *self._sums):
                    sums[: _BLOCKS // 2] = sums[0::2] + sums[1::2]
                    sums[_BLOCKS // 2 :] = 0
        if len(starts):
            edges = np.arange(_BLOCKS + 1) << self._block_bits
            last = np.maximum(np.searchsorted(starts, edges, side="right") - 1, 0)
            known = np.cumsum(ends - starts)[last] - (ends[last] - edges).clip(
                0, (ends - starts)[last]
            )
            self._bases += np.diff(known)

    def add_hits(self, motifs: Array, ends: Array) -> None:
        np.add.at(self._sums[0].ravel(), self._cells(motifs, ends), 1.0)

    def add_races(
        self, motifs: Array, ends: Array, shortest: Array, longest: Array, weights: Array | float
    ) -> None:
        """Add races won at `ends`: `weights` of them for each wait from `shortest` to `longest`."""
        cells = self._cells(motifs, ends)
        races = (longest - shortest + 1) * weights
        np.add.at(self._sums[1].ravel(), cells, np.diff(ends, prepend=-1).clip(max=1.0))
        np.add.at(self._sums[2].ravel(), cells, races)
        np.add.at(self._sums[3].ravel(), cells, races * (shortest + longest) / 2)
        if self._within:
            low, high = map(float, self._within)
            inside = (np.minimum(longest, high) - np.maximum(shortest, low) + 1).clip(0)
            inside = np.where(shortest == longest, (low <= shortest) & (shortest <= high), inside)
            np.add.at(self._sums[4].ravel(), cells, inside * weights)
        # The count of waits up to x rises from `shortest` and levels off after `longest`.
        for corner, slope in ((shortest, weights), (longest + 1, -weights)):
            cells = motifs * self._ramps.shape[2] + np.searchsorted(WAIT_GRID, corner)
            np.add.at(self._ramps[0].ravel(), cells, slope)
            np.add.at(self._ramps[1].ravel(), cells, slope * corner)

    def _cells(self, motifs: Array, ends: Array) -> Array:
        cells: Array = (ends >> self._block_bits) * self._sums.shape[2] + motifs
        return cells

    @property
    def finished(self) -> int:
        return round(float(self._sums[2].sum()))

    @property
    def sites(self) -> Array:
        """The occurrences of each motif that won a race: the number of independent races."""
        sites: Array = self._sums[1].sum(axis=0)
        return sites

    @property
    def blocks(self) -> int:
        return int(np.count_nonzero(self._bases))

    def races_up_to(self, motifs: list[int] | slice) -> Array:
        """How many races these motifs won with a wait up to each point of the grid."""
        slopes, offsets = np.cumsum(self._ramps[:, motifs, :-1].sum(axis=1), axis=1)
        counts: Array = slopes * (WAIT_GRID + 1) - offsets
        return counts

    def figures(self) -> dict[str, Measured]:
        hits, _, races, waits, within = self._sums
        all_races = races.sum(axis=1, keepdims=True)
        sites = self.sites
        enough = (sites >= _FEWEST_OWN_SITES) & (sites.sum() >= _FEWEST_SITES)
        rate = _ratio(hits, self._bases[:, None], hits.sum(axis=0) >= _FEWEST_OWN_SITES)
        figures = {
            "hits": Measured(hits.sum(axis=0), rate.error * self._bases.sum()),
            "p_first": _ratio(races, all_races, enough),
            "mean_wait_if_first": _ratio(waits, races, sites >= _FEWEST_SITES),
            "mean_wait_any": _ratio(
                waits.sum(axis=1, keepdims=True), all_races, sites.sum() >= _FEWEST_SITES
            ),
        }
        if self._within:
            seen = np.count_nonzero(within, axis=0) >= _FEWEST_OWN_SITES
            figures["p_first_within"] = _ratio(within, all_races, enough & seen)
        return figures


def _ratio(tops: Array, bottoms: Array, enough: Array) -> Measured:
    """Total over total. Neighbouring starts share a winner, so the error is taken by block."""
    blocks = np.count_nonzero(bottoms, axis=0)
    top, bottom = tops.sum(axis=0), bottoms.sum(axis=0)
    value = top / np.where(blocks > 0, bottom, np.nan)
    # The jackknife: how far the ratio moves when each block in turn is left out.
    moves = (value * bottoms - tops) / np.where(blocks > 1, bottom - bottoms, np.nan)
    error = np.sqrt((moves**2).sum(axis=0) * (blocks - 1) / np.maximum(blocks, 1))
    return Measured(value, np.where(enough & (blocks >= _FEWEST_BLOCKS), error, np.nan))
