"""An absorbing Markov chain in which every state has the same, small number of moves."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from motifwait.arrays import Array

# Up to this many states, plain arrays beat importing and calling the sparse library.
_SMALL_STATES = 96
_TERMS_PER_SUBTOTAL = 512


@dataclass(frozen=True)
class Chain:
    """A target below the number of states is a state; the targets above it are the outcomes."""

    start: Array
    targets: Array  # [state, move]
    odds: Array  # [state, move]
    outcomes: int
    depth: int  # the steps that it takes for the start to be felt everywhere

    @property
    def size(self) -> int:
        return len(self.start)

    def dense(self) -> Array:
        """The odds from each state to each state and outcome."""
        width = self.size + self.outcomes
        cells = self.targets + np.arange(self.size)[:, None] * width
        flat = np.bincount(cells.ravel(), self.odds.ravel(), self.size * width)
        return flat.reshape(self.size, width)

    def push(self, mass: Array) -> tuple[Array, Array]:
        """One step on from `mass` (or from each of its columns): what survives and what ends."""
        moved = self._mover @ mass
        ended = moved[self.size :]
        if self._subtotals > 1:
            ended = ended.reshape(self.outcomes, self._subtotals, *mass.shape[1:]).sum(axis=1)
        return moved[: self.size], ended

    @cached_property
    def _subtotals(self) -> int:
        """A million terms added one by one would cost an outcome its twelfth digit."""
        return max(1, self.size // (_TERMS_PER_SUBTOTAL * max(self.outcomes, 1)))

    @cached_property
    def _mover(self) -> Any:
        if self.size <= _SMALL_STATES:
            return self.dense().T
        from scipy.sparse import csc_array

        rows, moves = self.targets.ravel().astype(np.int32), self.odds.shape[1]
        ends = np.flatnonzero(rows >= self.size)
        subtotal = ends // moves % self._subtotals
        rows[ends] = self.size + (rows[ends] - self.size) * self._subtotals + subtotal
        return csc_array(
            (self.odds.ravel(), rows, np.arange(self.size + 1, dtype=np.int32) * moves),
            shape=(self.size + self.outcomes * self._subtotals, self.size),
        )

    def reachable(self) -> Array:
        """Which states and outcomes have any chance at all, however small."""
        seen = np.zeros(self.size + self.outcomes, bool)
        frontier = np.flatnonzero(self.start)
        while len(frontier):
            seen[frontier] = True
            frontier = frontier[frontier < self.size]
            targets = self.targets[frontier][self.odds[frontier] > 0]
            frontier = np.unique(targets[~seen[targets]])
        return seen

    def can_end(self) -> Array:
        """The states from which some outcome can be reached."""
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import breadth_first_order

        sources, moves = np.nonzero(self.odds)
        targets = np.minimum(self.targets[sources, moves], self.size)
        backwards = coo_array((np.ones(len(sources)), (targets, sources)), (self.size + 1,) * 2)
        found = breadth_first_order(backwards.tocsr(), self.size, return_predecessors=False)
        ends = np.zeros(self.size + 1, bool)
        ends[found] = True
        return ends[:-1]

    def restricted(self, kept: Array, lost_to: int = 0) -> "Chain":
        """The chain on these states alone. Moves to the others go to the outcome `lost_to`."""
        numbers = np.full(self.size + self.outcomes, len(kept) + lost_to, np.int32)
        numbers[kept] = np.arange(len(kept))
        numbers[self.size :] = len(kept) + np.arange(self.outcomes)
        odds = self.odds[kept]
        targets = np.where(odds > 0, numbers[self.targets[kept]], 0)
        return replace(self, start=self.start[kept], targets=targets, odds=odds)

    def can_end_within(self, low: float, high: float) -> Array:
        """The outcomes that have any chance at a step from `low` to `high`, however small."""
        seen: dict[bytes, int] = {}
        endings: list[Array] = []
        live = self.start > 0
        while (key := np.packbits(live).tobytes()) not in seen and len(endings) < high:
            seen[key] = len(endings)
            entered = np.zeros(self.size + self.outcomes, bool)
            entered[self.targets[live][self.odds[live] > 0]] = True
            live = entered[: self.size]
            endings.append(entered[self.size :])
        # From here on, the sets of live states repeat.
        loop = seen.get(key, 0)
        period = len(endings) - loop
        possible = np.zeros(self.outcomes, bool)
        for step in range(max(int(low), 1) - 1, int(min(high, max(low, 1) + len(endings)))):
            possible |= endings[step if step < loop else loop + (step - loop) % period]
        return possible
