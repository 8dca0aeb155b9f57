"""The question that a race asks, and the choice of a solver for each background."""

import math
import re
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from motifwait import limits
from motifwait.arrays import Array
from motifwait.backgrounds.background import Background
from motifwait.errors import BackgroundError, LimitError, MotifError, Notes, shortened, some_of
from motifwait.motifs.automaton import Automaton, build_automaton
from motifwait.motifs.motif_set import MotifSet
from motifwait.solvers import alone, paper
from motifwait.solvers.absorbing import ChainSolution, race_chain, solve_chain
from motifwait.solvers.algebraic import Algebra
from motifwait.solvers.fields import Floats, Formulas, Fractions
from motifwait.solvers.markov import Markov
from motifwait.solvers.moments import Moments

Within: TypeAlias = int | str | tuple[float | None, float | None]

# The paper's solver takes time in the cube of the number of words; the chain does not.
PAPER_WORDS = 32


def read_range(within: Within) -> tuple[int, float]:
    """The least and greatest wait of `500`, `"200-400"`, `"48503-"` or `(200, 400)`."""
    ends: Sequence[Any]
    if isinstance(within, tuple | list):
        ends = within
    else:
        ends = re.split("[-\u2013]|\\.\\.", re.sub(r"\s|,(?=\d{3}\b)", "", str(within)))
        ends = [None, *ends] if len(ends) == 1 else ends
    try:
        low, high = (None if end in ("", None, math.inf) else _whole(end) for end in ends)
        if (low is None and high is None) or ends[0] in ("", math.inf):
            raise ValueError
    except ValueError:
        raise MotifError(
            f"{shortened(str(within))!r} is not a range of waits; "
            "write 500 (at most), 200-400, or 48503- (at least)"
        ) from None
    if high is not None and (low or 0) > high:
        raise MotifError(f"the range of waits {low}-{high} runs backwards; write {high}-{low}")
    return low or 0, math.inf if high is None else high


def _whole(value: Any) -> int:
    if not 0 <= float(value) <= limits.LARGEST or (number := Fraction(str(value))).denominator > 1:
        raise ValueError
    return int(number)


class Contest:
    """Motifs, a start and a range: all of a race but its background."""

    def __init__(
        self, motifs: MotifSet, after: str | None, within: Within | None, exact: bool
    ) -> None:
        self.motifs = motifs
        self.racers = motifs._racers
        self.marker = None if after is None else motifs._find_marker(str(after))
        self.within = None if within is None else read_range(within)
        self.exact = exact
        self._automata: dict[int, Automaton] = {}
        if not self.marker:
            self._automata[0] = motifs._automaton
        self.suits_paper = not self.marker and paper.applies(
            self.racers, motifs._alphabet, PAPER_WORDS
        )

    def check(self, order: int) -> None:
        """Refuse a race past the limits, before any time is spent on reading."""
        if self.exact and order:
            raise BackgroundError(f"--exact needs order 0, not {order}; leave one of them out")
        most = limits.MOTIFS_TIMES_CONTEXTS // len(self.motifs._alphabet) ** order
        if len(self.motifs) > most:
            raise LimitError(
                f"{len(self.motifs):,} motifs need too many chain states at order {order}, "
                f"where the limit is {most:,} motifs; use fewer, or lower --order"
            )
        if not self.exact:
            self.automaton(order)

    def automaton(self, order: int) -> Automaton:
        if order not in self._automata:
            self._automata[order] = build_automaton(
                self.racers,
                self.motifs._alphabet,
                order,
                marker=self.marker.words if self.marker else (),
                through_hits=bool(self.marker),
            )
        return self._automata[order]


class Prediction:
    """A contest on one background. Each figure is worked out when it is first asked for."""

    def __init__(self, contest: Contest, background: Background) -> None:
        self.contest = contest
        self.background = background
        self.symbolic = not background._tables

    @property
    def has_matrix(self) -> bool:
        """Whether the paper's correlation matrix applies, and is small enough to show."""
        words = [word for motif in self.contest.racers for word in motif]
        plain = set("".join(words)) <= set(self.background.alphabet)
        return plain and not self.background.order and len(words) <= limits.MATRIX_WORDS

    @cached_property
    def moments(self) -> Moments:
        if self._algebra is None:
            return self.solution.moments
        return self._algebra.moments(self.contest.racers) or self._never_ends()

    @cached_property
    def solution(self) -> ChainSolution:
        contest = self.contest
        automaton = contest.automaton(self.background.order)
        marker = contest.marker.label if contest.marker else None
        solution = solve_chain(automaton, self._markov, len(contest.racers), marker)
        return solution or self._never_ends()

    @cached_property
    def waits_alone(self) -> list[Any]:
        motifs = [motif.words for motif in self.contest.motifs._motifs]
        if len(motifs) == 1:
            return [self.moments.mean]
        # A shadowed motif need not be a set of words that the paper covers.
        if self._algebra and (self.contest.exact or not self.contest.motifs._shadowed):
            return [self._algebra.wait_alone(words) for words in motifs]
        return alone.waits_alone(motifs, self._markov, self.contest.marker)

    def chances_within(self, notes: Notes) -> list[Any]:
        assert self.contest.within
        low, high = self.contest.within
        if self.contest.exact and self._algebra:
            try:
                return self._algebra.within(self.contest.racers, low, high)
            except LimitError:
                if self.symbolic:
                    raise
                notes.add("p_first_within is a decimal: as a fraction it would be too long")
        chances = self.solution.law.within(low, high)
        if self.underflowed(chances, low, high).any():
            raise LimitError(
                f"a chance within this range is below {limits.SMALLEST:g}, beyond the range of a "
                "float; move --within to shorter waits, or for waits of thousands try --exact"
            )
        return list(chances.tolist())

    def underflowed(self, chances: Array, low: float, high: float) -> Array:
        """Which of the motifs' chances are too small for a float, and not truly 0."""
        tiny: Array = (chances < limits.SMALLEST) & (np.array(self.solution.moments.p_first) > 0)
        if tiny.any():
            tiny &= self.solution.chain.can_end_within(low, high)[:-1]
        return tiny

    @cached_property
    def rates_by_length(self) -> tuple[Array, Array, Array]:
        """Motif, length and rate: how often a word of this length is its shortest to end."""
        owners, lengths, subsets = [], [], []
        for index, motif in enumerate(self.contest.motifs._motifs):
            for length in sorted(set(map(len, motif.words))):
                owners.append(index)
                lengths.append(length)
                subsets.append([word for word in motif.words if len(word) <= length])
        rates = alone.rates(subsets, self._markov)
        rates[1:] -= rates[:-1] * (np.diff(owners) == 0)
        return np.array(owners), np.array(lengths), rates

    @cached_property
    def generating_functions(self) -> tuple[list[Any], Any, Any]:
        if self.background.order:
            raise BackgroundError("generating functions need a background of order 0")
        algebra = Algebra(Formulas(self._frequencies), self.contest.marker)
        return algebra.generating_functions(self.contest.racers)

    def add_notes(self, notes: Notes) -> None:
        """Note what the user should know before trusting the figures."""
        names = self.contest.motifs.names
        racing = zip(names, self.contest.racers, self.moments.p_first, strict=True)
        if never := [shortened(name) for name, words, chance in racing if words and chance == 0]:
            notes.add(f"never first on this background: {some_of(never)}", "never first")
        if self.moments.mean == math.inf:
            notes.add(
                "the race may never end on this background (the chance is "
                f"{self.solution.law.endless:.3g}), so its mean wait is infinite; "
                "a --pseudocount above 0 prevents that",
                "endless",
            )
        if unseen := [shortened(names[index]) for index in self._resting_on_pseudocount()]:
            notes.add(
                f"the figures for {some_of(unseen)} rest on the pseudocount alone: they need a "
                f"word of length {self.background.order + 1} that the sequence never has",
                "pseudocount",
            )

    def _resting_on_pseudocount(self) -> list[int]:
        estimate, order = self.background._estimate, self.background.order
        if not estimate or not estimate.pseudocount_at(order) or estimate.counts[order].all():
            return []
        automaton = self.contest.automaton(order)
        seen = estimate.counts[order].reshape(automaton.roots, -1)
        start = np.zeros(len(automaton.winners))
        start[: automaton.roots] = seen.sum(axis=1)
        chain, _ = race_chain(automaton, seen, start, len(self.contest.racers))
        wins = chain.reachable()[chain.size :]
        return [i for i, chance in enumerate(self.moments.p_first) if chance and not wins[i]]

    @property
    def _frequencies(self) -> dict[str, Any]:
        background = self.background
        return dict(zip(background.alphabet, background._exact_frequencies, strict=True))

    @cached_property
    def _markov(self) -> Markov:
        return Markov(self.background.alphabet, self.background.order, self.background._weights)

    @cached_property
    def _algebra(self) -> Algebra | None:
        """The algebraic solver, where it is the one to use."""
        contest = self.contest
        if self.background.order or not (self.symbolic or contest.exact or contest.suits_paper):
            return None
        frequencies = self._frequencies
        rational = all(isinstance(value, Fraction) for value in frequencies.values())
        if contest.exact:
            return Algebra((Fractions if rational else Formulas)(frequencies), contest.marker)
        words = [word for motif in contest.racers for word in motif]
        return Algebra(Floats(frequencies, words), None) if rational else None

    def _never_ends(self) -> Any:
        absent = [letter for letter, share in self.background.frequencies.items() if share == 0]
        cause = f"it has no {', '.join(absent)}" if absent else "a word of each has no weight"
        raise MotifError(
            f"no motif can ever occur on this background, as {cause}; "
            "change the motifs or frequencies, or use a --pseudocount above 0"
        )
