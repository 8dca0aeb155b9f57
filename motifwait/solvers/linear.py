"""Linear systems in s, over any field: fractions, long decimals or rational functions."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from math import comb
from typing import Any, TypeAlias

from motifwait.errors import LimitError
from motifwait.motifs.correlation import Polynomial, value_at

Rows: TypeAlias = list[dict[int, Polynomial]]

# In units of one operation on small fractions; a few seconds' worth.
_MOST_WORK = 800_000


class Budget:
    """Exact numbers grow as they are combined, so the work is counted and not foreseen."""

    def __init__(self) -> None:
        self._left = float(_MOST_WORK)

    def spend(self, operations: int, example: Any) -> None:
        cost = 0.0
        if isinstance(example, Fraction):
            size = max(example.numerator.bit_length(), example.denominator.bit_length())
            cost = 1 + size / 500 + (size / 1500) ** 2
        elif hasattr(example, "numer"):
            cost = 50 + (len(example.numer) + len(example.denom)) ** 2 / 4
        self._left -= operations * cost
        if self._left < 0:
            raise too_large_for_exact()


def too_large_for_exact() -> LimitError:
    return LimitError(
        "this race is too large for --exact: its chain has too many states or its fractions too "
        "many digits; leave --exact out, or use fewer or simpler motifs"
    )


def factorise(rows: Rows, s: Any, budget: Budget) -> Callable[[Sequence[Any]], list[Any]]:
    """One sparse LU factorisation of the matrix at s, as a function that solves with it.

    It works from the last row up and never pivots: each leading minor of a correlation matrix
    or of an absorbing chain is such a matrix itself, and so is not singular.
    """
    upper = [{column: value_at(entry, s) for column, entry in row.items()} for row in rows]
    lower: list[list[tuple[int, Any]]] = [[] for _ in rows]
    for pivot in reversed(range(len(rows))):
        rest = [(column, value) for column, value in upper[pivot].items() if column < pivot]
        for index, row in enumerate(upper[:pivot]):
            if pivot in row:
                factor = row.pop(pivot) / upper[pivot][pivot]
                budget.spend(len(rest) + 1, factor)
                lower[pivot].append((index, factor))
                for column, value in rest:
                    row[column] = row.get(column, 0) - factor * value

    def solve(right: Sequence[Any]) -> list[Any]:
        x = list(right)
        for pivot in reversed(range(len(x))):
            budget.spend(len(lower[pivot]), x[pivot])
            for index, factor in lower[pivot]:
                x[index] -= factor * x[pivot]
        for pivot, row in enumerate(upper):
            known = sum(value * x[column] for column, value in row.items() if column < pivot)
            x[pivot] = (x[pivot] - known) / row[pivot]
            budget.spend(len(row), x[pivot])
        return x

    return solve


def solve_at(rows: Rows, right: Sequence[Polynomial], s: Any, budget: Budget) -> list[Any]:
    return factorise(rows, s, budget)([value_at(entry, s) for entry in right])


def solve_near_one(
    rows: Rows, right: Sequence[Polynomial], one: Any, terms: int, budget: Budget
) -> list[list[Any]]:
    """The solution's first Taylor coefficients at s = 1, as [term][unknown]."""
    solve = factorise(rows, one, budget)
    series: list[list[Any]] = []
    for term in range(terms):
        known = [_taylor(entry, term) + 0 * one for entry in right]
        for lag, earlier in enumerate(reversed(series), 1):
            for index, row in enumerate(rows):
                budget.spend(len(row), earlier[index])
                known[index] -= sum(_taylor(entry, lag) * earlier[j] for j, entry in row.items())
        series.append(solve(known))
    return series


def _taylor(polynomial: Polynomial, term: int) -> Any:
    return sum(comb(power, term) * value for power, value in polynomial.items() if power >= term)
