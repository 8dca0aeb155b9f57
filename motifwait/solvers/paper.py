"""Ostaszewska and Zajkowski's solution, for a reduced set of plain words at order 0.

With x(s) = B(s)^-1 b(s), the paper's ratios of determinants are the entries of x, and

    g_i(s) = x_i / (sum x + 1 - s)        Q(s) = 1 / (sum x + 1 - s)
"""

from collections.abc import Mapping, Sequence
from typing import Any

from motifwait.motifs.correlation import Polynomial, correlation_row, suffix_chances
from motifwait.solvers.linear import Budget, Rows, solve_at, solve_near_one


def applies(motifs: Sequence[Sequence[str]], alphabet: str, most_words: int) -> bool:
    """Whether the words are few, plain and reduced among themselves."""
    if sum(map(len, motifs)) > most_words:
        return False
    words = [word for motif in motifs for word in motif]
    text = "|".join(words)
    return set(text) <= {*alphabet, "|"} and all(text.count(word) == 1 for word in words)


class PaperSystem:
    """B(s) and b(s). Words that cannot occur are left out."""

    def __init__(self, motifs: Sequence[Sequence[str]], frequencies: Mapping[str, Any]) -> None:
        self._motifs = len(motifs)
        self._budget = Budget()
        racing = [
            (owner, word, suffix_chances(word, frequencies))
            for owner, motif in enumerate(motifs)
            for word in motif
            if all(frequencies[letter] for letter in word)
        ]
        words = [word for _, word, _ in racing]
        self._owners = [owner for owner, _, _ in racing]
        self._right: list[Polynomial] = [{len(word): chances[-1]} for _, word, chances in racing]
        self._rows: Rows = [
            {j: entry for j, entry in enumerate(correlation_row(word, words, chances)) if entry}
            for _, word, chances in racing
        ]
        self.can_end = bool(racing)

    def generating_functions(self, s: Any) -> list[Any]:
        """Each motif's g(s)."""
        x = solve_at(self._rows, self._right, s, self._budget)
        return [part / (sum(x) + 1 - s) for part in self._by_motif(x)]

    def series(self, one: Any) -> list[tuple[Any, Any, Any]]:
        """The first three Taylor coefficients at s = 1 of each motif's g(s)."""
        x = solve_near_one(self._rows, self._right, one, 3, self._budget)
        d0, d1, d2 = sum(x[0]), sum(x[1]) - 1, sum(x[2])
        series = []
        for x0, x1, x2 in zip(*map(self._by_motif, x), strict=True):
            g0 = x0 / d0
            g1 = (x1 - g0 * d1) / d0
            series.append((g0, g1, (x2 - g0 * d2 - g1 * d1) / d0))
            self._budget.spend(10, g1)
        return series

    def tail_function(self, s: Any) -> Any:
        """Q(s), which at 1 is the mean wait."""
        return 1 / (sum(solve_at(self._rows, self._right, s, self._budget)) + (1 - s))

    def _by_motif(self, values: list[Any]) -> list[Any]:
        totals = [0 * values[0]] * self._motifs
        for owner, value in zip(self._owners, values, strict=True):
            totals[owner] += value
        return totals
