"""Turning a stream of hits into races, in memory that does not grow with the sequence."""

import math
from collections.abc import Sequence

import numpy as np

from motifwait.arrays import Array, run_starts
from motifwait.observed.hits import HitFinder, Hits
from motifwait.observed.tally import Tally

# Starts that still wait for a winner are pooled beyond this many.
MOST_WAITING = 1 << 16
_POOLED = 64


class Course:
    """What is raced. The marker, if any, is found as one more motif after the others."""

    def __init__(
        self,
        motifs: Sequence[Sequence[str]],
        racing: Sequence[bool],
        marker: Sequence[str],
        within: tuple[int, float] | None,
        least_overlap: int,
    ) -> None:
        self.finder = HitFinder([*motifs, marker], least_overlap)
        self.motifs = len(motifs)
        self.racing = np.array([*racing, False])
        self.after = bool(marker)
        self.within = within
        self.several_words = any(len(words) > 1 for words in [*motifs, marker])


class Walk:
    """Feed it each window's hits in order. Positions count codes from the first window's start."""

    def __init__(self, course: Course) -> None:
        self._course = course
        self.tally = Tally(course.motifs, course.within)
        self._position = 0
        self._stretch_start = 0
        self._latest_start = -1
        self._waiting, self._waiting_weights = np.zeros(0), np.zeros(0)
        self._depths = np.zeros(course.finder.longest + 1, np.int64)
        self._bases = 0

    def places_for(self, lengths: Array) -> Array:
        """The number of places at which a word of each length fits."""
        too_shallow = np.append(0, np.cumsum(np.cumsum(self._depths)))
        places: Array = self._bases - too_shallow[lengths - 1]
        return places

    def add(self, hits: Hits) -> None:
        course, overlap = self._course, self._course.finder.overlap
        shift = self._position - overlap
        self._position = shift + hits.window_size
        self._add_stretches(hits, shift)

        starts = hits.stretch_starts + shift
        if len(starts) and hits.stretch_starts[0] == 0 and hits.stretch_ends[0] > overlap:
            starts[0] = self._stretch_start
        waiting_stretch = self._stretch_start
        is_open = len(starts) and hits.stretch_ends[-1] == hits.window_size
        self._stretch_start = int(starts[-1]) if is_open else self._position

        ends, motifs, stretches = hits.ends + shift, hits.motifs, starts[hits.stretches]
        distinct: Array | slice = slice(None)
        if course.several_words:
            distinct = np.unique(ends * (course.motifs + 1) + motifs, return_index=True)[1]
        listed = motifs[distinct] < course.motifs
        self.tally.add_hits(motifs[distinct][listed], ends[distinct][listed])

        racing = course.racing[motifs]
        runners = ends[racing], motifs[racing], stretches[racing]
        if course.after:
            marks = ends[distinct][~listed], stretches[distinct][~listed]
            self._race_from_marks(*marks, waiting_stretch, *runners)
        else:
            self._race_from_everywhere(*runners, hits.lengths[racing])

    def _add_stretches(self, hits: Hits, shift: int) -> None:
        new = hits.stretch_ends > self._course.finder.overlap
        starts, ends = hits.stretch_starts[new], hits.stretch_ends[new]
        firsts = np.maximum(starts, self._course.finder.overlap)
        self.tally.add_bases(firsts + shift, ends + shift, self._position)
        self._bases += int((ends - firsts).sum())
        if not self._course.after:
            self.tally.started = self._bases
        # As differences: how many bases lie at each depth into their stretch.
        deepest = len(self._depths) - 1
        np.add.at(self._depths, np.minimum(firsts - starts, deepest), 1)
        np.add.at(self._depths, np.minimum(ends - starts, deepest), -1)

    def _race_from_everywhere(
        self, ends: Array, motifs: Array, stretches: Array, lengths: Array
    ) -> None:
        """A hit wins from the starts up to its own that no earlier hit has taken."""
        own_starts = ends - lengths + 1
        taken = np.maximum.accumulate(np.append(self._latest_start, own_starts))
        self._latest_start = int(taken[-1])
        firsts = np.maximum(taken[:-1] + 1, stretches)
        wins = np.flatnonzero(firsts <= own_starts)
        ends = ends[wins]
        self.tally.add_races(motifs[wins], ends, lengths[wins], ends - firsts[wins] + 1, 1.0)

    def _race_from_marks(
        self,
        marks: Array,
        mark_stretches: Array,
        waiting_stretch: int,
        ends: Array,
        motifs: Array,
        stretches: Array,
    ) -> None:
        """From each mark, the first hit to end later wins, if it is in the same stretch."""
        self.tally.started += len(marks)
        weights = np.append(self._waiting_weights, np.ones(len(marks)))
        mark_stretches = np.append(np.full(len(self._waiting), waiting_stretch), mark_stretches)
        marks = np.append(self._waiting, marks)
        leading = run_starts(ends)
        ends, motifs, stretches = ends[leading], motifs[leading], stretches[leading]

        following = np.searchsorted(ends, marks, side="right")
        won = np.append(stretches, -1)[following] == mark_stretches
        winners = following[won]
        waits = ends[winners] - marks[won]
        self.tally.add_races(motifs[winners], ends[winners], waits, waits, weights[won])

        waiting = ~won & (mark_stretches == self._stretch_start)
        self._waiting, self._waiting_weights = marks[waiting], weights[waiting]
        self._pool_waiting()

    def _pool_waiting(self) -> None:
        """Marks too old to matter to --within need only their number and mean position."""
        low, high = self._course.within or (0, 0)
        horizon = self._position - (low if math.isinf(high) else high) - 1
        old = int(np.searchsorted(self._waiting, horizon))
        if old > MOST_WAITING:
            groups = np.arange(0, old, _POOLED)
            places, weights = self._waiting, self._waiting_weights
            totals = np.add.reduceat(weights[:old], groups)
            means = np.add.reduceat(places[:old] * weights[:old], groups) / totals
            self._waiting = np.append(means, places[old:])
            self._waiting_weights = np.append(totals, weights[old:])
