"""A background as the solvers see it."""

from functools import cached_property

import numpy as np

from motifwait.arrays import Array
from motifwait.errors import BackgroundError
from motifwait.solvers.chain import Chain
from motifwait.solvers.settling import settle


class Markov:
    """The odds of each letter in each context, and of the context before the start."""

    def __init__(self, alphabet: str, order: int, weights: Array) -> None:
        self.alphabet = alphabet
        self.order = order
        table = weights.reshape(-1, len(alphabet))
        totals = table.sum(axis=1)
        self.positive = bool(table.all())
        self.start: Array = totals / totals.sum()
        self.odds: Array = table / np.where(totals > 0, totals, 1)[:, None]
        if not self.positive:
            self._check_ways_on()

    @cached_property
    def long_run(self) -> Array:
        """The share of the time that the text spends in each context."""
        if not self.order:
            return self.start
        # A chain that stays put a quarter of the time has the same shares, and no period.
        here = np.arange(len(self.start))
        lazy = Chain(
            self.start,
            np.column_stack([self._next_contexts(), here]),
            np.column_stack([0.75 * self.odds, np.full(len(here), 0.25)]),
            outcomes=0,
            depth=self.order,
        )
        kept = np.flatnonzero(self.start)
        shares = np.zeros(len(here))
        settled = settle(lazy.restricted(kept))
        shares[kept] = settled.tail.limit() @ settled.basis
        shares /= shares.sum()
        return shares

    def _next_contexts(self) -> Array:
        return np.arange(self.odds.size).reshape(self.odds.shape) % len(self.start)

    def _check_ways_on(self) -> None:
        entered = self._next_contexts()[self.odds > 0]
        dead_ends = entered[self.start[entered] == 0]
        if len(dead_ends):
            digits = np.unravel_index(dead_ends[0], [len(self.alphabet)] * self.order)
            context = "".join(self.alphabet[digit] for digit in digits)
            raise BackgroundError(
                f"the background has no way on from the context {context}: no letter was seen "
                "after it; use a --pseudocount above 0, or lower --order"
            )
