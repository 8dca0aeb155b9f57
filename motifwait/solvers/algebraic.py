"""Solving an order-0 race by algebra: the paper's system where it applies, else the chain's."""

import math
from collections.abc import Sequence
from typing import Any

from motifwait import limits
from motifwait.motifs.patterns import Motif
from motifwait.solvers import paper
from motifwait.solvers.exact_chain import ExactChain
from motifwait.solvers.fields import Formulas, Fractions
from motifwait.solvers.moments import Moments


class Algebra:
    def __init__(self, numbers: Fractions, marker: Motif | None) -> None:
        self._numbers = numbers
        self._marker = marker

    def moments(self, motifs: Sequence[Sequence[str]]) -> Moments | None:
        """None if no motif can ever occur."""
        numbers = self._numbers
        with numbers.arithmetic():
            system = self._system(motifs)
            if not system.can_end:
                return None
            series = system.series(numbers.one)
            waits = [self._wait(*terms) if terms[0] else (None, None) for terms in series]
            return Moments(
                [numbers.result(terms[0]) for terms in series],
                [mean for mean, _ in waits],
                [sd for _, sd in waits],
                *self._wait(*map(sum, zip(*series, strict=True))),
            )

    def wait_alone(self, words: Sequence[str]) -> Any:
        numbers = self._numbers
        with numbers.arithmetic():
            system = self._system([words])
            if not system.can_end:
                return numbers.infinity
            return numbers.result(system.tail_function(numbers.one))

    def within(self, motifs: Sequence[Sequence[str]], low: int, high: float) -> list[Any]:
        chain = ExactChain(motifs, self._numbers.frequencies, self._marker)
        if math.isinf(high):
            upto = [terms[0] for terms in self._system(motifs).series(self._numbers.one)]
        else:
            upto = chain.won_by(int(high))
        before = chain.won_by(max(low - 1, 0))
        return [self._numbers.result(a - b) for a, b in zip(upto, before, strict=True)]

    def generating_functions(self, motifs: Sequence[Sequence[str]]) -> tuple[list[Any], Any, Any]:
        """Each motif's g(s), their sum, and Q(s)."""
        numbers = self._numbers
        assert isinstance(numbers, Formulas)
        system = self._system(motifs)
        parts = system.generating_functions(numbers.s)
        tails = system.tail_function(numbers.s)
        return [*map(numbers.result, parts)], numbers.result(sum(parts)), numbers.result(tails)

    def _system(self, motifs: Sequence[Sequence[str]]) -> paper.PaperSystem | ExactChain:
        frequencies = self._numbers.frequencies
        if not self._marker and paper.applies(motifs, "".join(frequencies), limits.MATRIX_WORDS):
            return paper.PaperSystem(motifs, frequencies)
        return ExactChain(motifs, frequencies, self._marker)

    def _wait(self, chance: Any, slope: Any, curvature: Any) -> tuple[Any, Any]:
        """The mean and standard deviation, from Taylor coefficients of a generating function."""
        mean = slope / chance
        variance = 2 * curvature / chance + mean - mean * mean
        return self._numbers.result(mean), self._numbers.root(variance)
