"""The paper's correlation polynomials and Conway's numbers, in any kind of number."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import accumulate
from operator import mul
from typing import Any, TypeAlias

# Coefficients by power of s.
Polynomial: TypeAlias = dict[int, Any]


@lru_cache(maxsize=4096)
def overlaps(word: str, other: str) -> tuple[int, ...]:
    """The lengths at which the start of `word` is the end of `other`."""
    longest = min(len(word), len(other))
    return tuple(size for size in range(1, longest + 1) if other.endswith(word[:size]))


def suffix_chances(word: str, frequencies: Mapping[str, Any]) -> list[Any]:
    """The chance of the word's last 0, 1, 2, ... letters."""
    one = next(value for value in frequencies.values() if value) ** 0
    return list(accumulate((frequencies[letter] for letter in reversed(word)), mul, initial=one))


def correlation_row(word: str, others: Sequence[str], chances: Sequence[Any]) -> list[Polynomial]:
    """A row of B(s), from the word's `suffix_chances`."""
    return [
        {len(word) - size: chances[len(word) - size] for size in overlaps(word, other)}
        for other in others
    ]


def conway_row(word: str, others: Sequence[str], frequencies: Mapping[str, Any]) -> list[Any]:
    """Conway's number `other * word` for each other word: infinite if a prefix cannot occur."""
    prefixes = suffix_chances(word[::-1], frequencies)
    return [
        sum(
            (1 / prefixes[size] if prefixes[size] else float("inf") for size in sizes),
            0 * prefixes[0],
        )
        for sizes in (overlaps(word, other) for other in others)
    ]


def value_at(polynomial: Polynomial, s: Any) -> Any:
    return sum(coefficient * s**power for power, coefficient in polynomial.items()) + 0 * s
