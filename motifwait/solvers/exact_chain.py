"""The chain at order 0 in fractions or formulas, for races that the paper does not cover."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from motifwait import limits
from motifwait.motifs.automaton import NOBODY, TooManyStatesError, build_automaton
from motifwait.motifs.correlation import Polynomial
from motifwait.motifs.patterns import Motif
from motifwait.solvers.absorbing import never_occurs
from motifwait.solvers.linear import Budget, Rows, solve_at, solve_near_one, too_large_for_exact

# For the chance of a range: steps times moves times the bits of a number; a few seconds' worth.
_MOST_RANGE_WORK = 1e11


class ExactChain:
    """With y(s) (I - s Q) = start, a motif's g(s) is s y(s) times its chances of winning next."""

    def __init__(
        self, motifs: Sequence[Sequence[str]], frequencies: Mapping[str, Any], marker: Motif | None
    ) -> None:
        try:
            automaton = build_automaton(
                motifs,
                "".join(frequencies),
                marker=marker.words if marker else (),
                through_hits=bool(marker),
                most_states=limits.EXACT_STATES,
            )
        except TooManyStatesError:
            raise too_large_for_exact() from None
        self._motifs = len(motifs)
        self._budget = Budget()
        self._winners: list[int] = automaton.winners.tolist()
        self._moves: list[list[tuple[int, Any]]] = [
            [move for move in zip(row, frequencies.values(), strict=True) if move[1]]
            for row in automaton.successors.tolist()
        ]
        self._one = self._moves[0][0][1] ** 0
        self._start = {0: self._one}
        if marker:
            for _ in range(automaton.depth):
                self._budget.spend(len(self._start), next(iter(self._start.values())))
                self._start = _stepped(self._start, self._moves)
            ends = {state: mass for state, mass in self._start.items() if automaton.marked[state]}
            if not ends:
                raise never_occurs(marker.label)
            rate = sum(ends.values())
            self._start = {state: mass / rate for state, mass in ends.items()}
        self._states = self._reachable()
        self.can_end = any(
            self._winners[target] != NOBODY
            for state in self._states
            for target, _ in self._moves[state]
        )

    def generating_functions(self, s: Any) -> list[Any]:
        return [s * flow for flow in self._wins(solve_at(*self._system(), s, self._budget))]

    def series(self, one: Any) -> list[tuple[Any, Any, Any]]:
        """The first three Taylor coefficients at s = 1 of each motif's g(s)."""
        flows = map(self._wins, solve_near_one(*self._system(), one, 3, self._budget))
        return [(y0, y0 + y1, y1 + y2) for y0, y1, y2 in zip(*flows, strict=True)]

    def tail_function(self, s: Any) -> Any:
        return sum(solve_at(*self._system(), s, self._budget))

    def won_by(self, steps: int) -> list[Any]:
        """Each motif's chance of having won within this many steps."""
        moves, mass, unit, start_unit = self._moves, self._start, 1, 1
        edges = sum(len(moves[state]) for state in self._states)
        if isinstance(self._one, Fraction):
            # Whole numbers over a common denominator need no reducing at each step.
            unit = math.lcm(*(odds.denominator for _, odds in moves[0]))
            start_unit = math.lcm(*(share.denominator for share in mass.values()))
            moves = [[(target, int(odds * unit)) for target, odds in row] for row in moves]
            mass = {state: int(share * start_unit) for state, share in mass.items()}
            if steps * edges * (steps * math.log2(unit) + 10_000) > _MOST_RANGE_WORK:
                raise too_large_for_exact()
        else:
            self._budget.spend(steps * edges * max(steps // 4, 1), self._one)
        won = [0] * self._motifs
        for _ in range(steps):
            won = [total * unit for total in won]
            mass = _stepped(mass, moves)
            for state in [state for state in mass if self._winners[state] != NOBODY]:
                won[self._winners[state]] += mass.pop(state)
        return [self._one * total / (start_unit * unit**steps) for total in won]

    def _reachable(self) -> list[int]:
        seen, frontier = set(self._start), list(self._start)
        while frontier:
            for target, _ in self._moves[frontier.pop()]:
                if target not in seen and self._winners[target] == NOBODY:
                    seen.add(target)
                    frontier.append(target)
        return sorted(seen)

    def _system(self) -> tuple[Rows, list[Polynomial]]:
        numbers = {state: number for number, state in enumerate(self._states)}
        rows: Rows = [{number: {0: self._one}} for number in numbers.values()]
        for state, number in numbers.items():
            for target, odds in self._moves[state]:
                if self._winners[target] == NOBODY:
                    entry = rows[numbers[target]].setdefault(number, {})
                    entry[1] = entry.get(1, 0) - odds
        return rows, [{0: self._start.get(state, 0 * self._one)} for state in self._states]

    def _wins(self, visits: list[Any]) -> list[Any]:
        flows = [0 * self._one] * self._motifs
        for state, count in zip(self._states, visits, strict=True):
            for target, odds in self._moves[state]:
                if self._winners[target] != NOBODY:
                    self._budget.spend(1, count)
                    flows[self._winners[target]] += count * odds
        return flows


def _stepped(mass: dict[int, Any], moves: list[list[tuple[int, Any]]]) -> dict[int, Any]:
    moved: dict[int, Any] = defaultdict(int)
    for state, share in mass.items():
        for target, odds in moves[state]:
            moved[target] += share * odds
    return moved
