"""The joint law of the wait and the winner."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from motifwait import limits
from motifwait.arrays import Array
from motifwait.solvers.doubling import SmallChain

_CELLS_AT_ONCE = 1 << 21
# A cumulative chance this close to the level asked for is a tie that rounding has split.
_TIE = 1e-14


class Law:
    """The first waits one by one, then a small chain. Results are [wait, outcome].

    Every figure is a sum of positive terms, so a far tail is as accurate as the middle.
    """

    def __init__(self, head: Array, tail: SmallChain, endings: Array, endless: float) -> None:
        self.head = head
        self.tail = tail
        self.endings = endings  # the tail's, for these outcomes
        self.endless = endless  # the chance that the race never ends

    def of(self, outcomes: Sequence[int]) -> "Law":
        return Law(self.head[:, outcomes], self.tail, self.endings[:, outcomes], 0.0)

    def overall(self) -> "Law":
        head, endings = (part.sum(axis=1, keepdims=True) for part in (self.head, self.endings))
        return Law(head, self.tail, endings, self.endless)

    def pmf(self, waits: Array) -> Array:
        whole = (waits == np.floor(waits)) & (waits >= 1)
        early = np.vstack([self.head, 0 * self.head[:1]])[self._head_rows(waits - 1)]
        chances: Array = (early + self._tail_between(waits, waits)) * whole[:, None]
        return chances

    def cdf(self, waits: Array) -> Array:
        early = np.cumsum(np.vstack([0 * self.head[:1], self.head]), axis=0)
        late = self._tail_between(np.zeros(len(waits)), waits)
        chances: Array = np.minimum(early[self._head_rows(waits)] + late, 1)
        return chances

    def sf(self, waits: Array) -> Array:
        early = np.cumsum(np.vstack([0 * self.head[:1], self.head[::-1]]), axis=0)[::-1]
        late = self._tail_between(np.floor(waits) + 1, np.full(len(waits), np.inf))
        chances: Array = np.minimum(early[self._head_rows(waits)] + late + self.endless, 1)
        return chances

    def within(self, low: int, high: float) -> Array:
        """The chance of each outcome with a wait from `low` to `high`."""
        steps = len(self.head)
        first = max(low, steps + 1)
        # In whole numbers, since floats cannot tell the ends of a short, far range apart.
        length = max(high - first + 1, 0)
        mass = self.tail.advance(np.array([first - steps - 1], float))
        late = self.tail.visits(mass, np.array([length], float))[0] @ self.endings
        early = self.head[min(max(low, 1) - 1, steps) : int(min(high, steps))].sum(axis=0)
        chances: Array = np.clip(early + late, 0, 1)
        return chances

    def quantile(self, level: float, total: float = 1.0) -> float:
        """The least wait by which a law of one outcome has gathered `level` of `total`."""

        def reached(waits: Array) -> Array:
            if level > 0.5:
                return self.sf(waits)[:, 0] <= (1 - level) * total * (1 + _TIE)
            chances = self.cdf(waits)[:, 0]
            return (chances >= level * total * (1 - _TIE)) & (chances > 0)

        if level == 1 and (self.endless or (self.tail.start.any() and self.sf(self._past_head))):
            return math.inf
        return _least(reached, len(self.head) + 2.0 ** len(self.tail.powers))

    @property
    def _past_head(self) -> Array:
        return np.array([len(self.head)], float)

    def _head_rows(self, waits: Array) -> Array:
        rows: Array = np.clip(waits, 0, len(self.head)).astype(np.intp)
        return rows

    def _tail_between(self, low: Array, high: Array) -> Array:
        steps = len(self.head)
        first = np.clip(np.ceil(low), steps + 1, limits.LARGEST * 1e6)
        lengths = np.maximum(np.floor(high) - first + 1, 0)
        chances = np.zeros((len(low), self.head.shape[1]))
        batch = _CELLS_AT_ONCE // max(len(self.tail.start), 1)
        for at in range(0, len(low), batch):
            mass = self.tail.advance(first[at : at + batch] - (steps + 1))
            visits = self.tail.visits(mass, lengths[at : at + batch])
            chances[at : at + batch] = np.maximum(visits @ self.endings, 0)
        return chances


def _least(reached: Callable[[Array], Array], beyond: float) -> float:
    """The least whole number at which a condition starts to hold, by a search in 64 parts."""
    low, high = 0.0, beyond
    if not reached(np.array([high]))[0]:
        return math.inf
    while high - low > max(1, high * 1e-15):
        spacing = np.geomspace if high > 64 * (low + 1) else np.linspace
        waits = np.unique(np.floor(spacing(low + 1, high, 64)))
        hits = reached(waits)
        first = int(hits.argmax()) if hits.any() else len(waits) - 1
        low, high = (waits[first - 1] if first else low), waits[first]
        if not first:
            break
    return float(high)


def mixture(chances: Array, means: Array, spreads: Array) -> tuple[Array, Array, Array]:
    """The chance, mean and standard deviation of each column's rows taken together."""
    total = chances.sum(axis=0)
    weights = chances / np.where(total > 0, total, 1)
    # Measured from the likeliest row, a wait that is certain has no spread at all.
    origin = np.take_along_axis(means, weights.argmax(axis=0)[None], axis=0)[0]
    offset = (weights * (means - origin)).sum(axis=0)
    parts = np.sqrt(weights) * np.hypot(means - origin - offset, spreads)
    unit = np.maximum(parts.max(axis=0), limits.SMALLEST)
    return total, origin + offset, unit * np.sqrt(((parts / unit) ** 2).sum(axis=0))
