"""The chain solver: any motifs on any background, in floats."""

import math
from dataclasses import dataclass, replace

import numpy as np

from motifwait import limits
from motifwait.arrays import Array, group_sums
from motifwait.errors import MotifError
from motifwait.motifs.automaton import NOBODY, Automaton
from motifwait.solvers.chain import Chain
from motifwait.solvers.law import Law, mixture
from motifwait.solvers.markov import Markov
from motifwait.solvers.moments import Moments
from motifwait.solvers.settling import settle


@dataclass(frozen=True)
class ChainSolution:
    moments: Moments
    law: Law
    chain: Chain


def long_run_mass(automaton: Automaton, markov: Markov, contexts: Array) -> Array:
    """Each state's chance once the text is longer than every word, in each tree."""
    mass = np.zeros(len(automaton.winners))
    mass[: automaton.roots] = np.tile(contexts, automaton.roots // len(contexts))
    # Deepest first, so that sums add their smallest terms first.
    last = len(mass) - 1
    text = Chain(
        mass[::-1], last - automaton.successors[::-1], markov.odds[automaton.contexts[::-1]], 0, 0
    )
    mass = text.start
    for _ in range(automaton.depth):
        mass, _ = text.push(mass)
    return mass[::-1]


def start_mass(automaton: Automaton, markov: Markov, marker: str | None) -> Array:
    """The start of the race in each tree: fresh, or just after the marker (given by its name)."""
    if marker is None:
        mass = np.zeros(len(automaton.winners))
        mass[: automaton.roots] = np.tile(markov.start, automaton.roots // len(markov.start))
        return mass
    mass = long_run_mass(automaton, markov, markov.long_run) * automaton.marked
    rates = group_sums(automaton.trees, mass)
    if rates.min() < limits.SMALLEST:
        if markov.positive:
            raise limits.beyond_floats(f"the rate of {marker}")
        raise never_occurs(marker)
    shares: Array = mass / rates[automaton.trees]
    return shares


def never_occurs(marker: str) -> MotifError:
    return MotifError(
        f"--after {marker} never occurs in the long run on this background; "
        "choose another, or use a --pseudocount above 0"
    )


def race_chain(automaton: Automaton, odds: Array, start: Array, motifs: int) -> tuple[Chain, Array]:
    """The chain, and the automaton's state for each of its own. Its last outcome is "never"."""
    # Deepest first, so that sums add their smallest terms first.
    states = np.flatnonzero((automaton.winners == NOBODY) | (start > 0))[::-1]
    numbers = np.zeros(len(start), np.int32)
    numbers[states] = np.arange(len(states))
    numbers = np.where(automaton.winners == NOBODY, numbers, len(states) + automaton.winners)
    targets = numbers[automaton.successors[states]]
    depth = automaton.depth + 1
    return Chain(
        start[states], targets, odds[automaton.contexts[states]], motifs + 1, depth
    ), states


def solve_chain(
    automaton: Automaton, markov: Markov, motifs: int, marker: str | None
) -> ChainSolution | None:
    """The race's solution, or None if no motif can ever occur."""
    chain, _ = race_chain(automaton, markov.odds, start_mass(automaton, markov, marker), motifs)
    possible = np.zeros(motifs + 1, bool)
    endless = 0.0
    if markov.positive and marker is None:
        possible[automaton.winners[automaton.winners != NOBODY]] = True
    else:
        reachable = chain.reachable()
        possible, live = reachable[chain.size :], reachable[: chain.size]
        if not possible.any():
            return None
        if not markov.positive:
            doomed = live & ~chain.can_end()
            possible[-1] = doomed.any()
            endless = float(chain.start[doomed].sum())
            live = live & ~doomed
        chain = chain.restricted(np.flatnonzero(live), lost_to=motifs)

    settled = settle(chain)
    head, tail = settled.head, settled.tail
    chances, means, spreads = tail.spans()
    steps = np.broadcast_to(np.arange(1.0, len(head) + 1)[:, None], head.shape)
    p_first, mean, sd = mixture(
        np.vstack([head, chances]),
        np.vstack([steps, means + (len(head) + 1)]),
        np.vstack([np.zeros(head.shape), spreads]),
    )
    endless += p_first[-1]
    p_first, mean, sd, wins = p_first[:-1], mean[:-1], sd[:-1], possible[:-1]
    if p_first[wins].min() < limits.SMALLEST:
        raise limits.beyond_floats("a motif's chance of being first")
    if mean.max() > limits.LARGEST:
        raise limits.beyond_floats("the wait")
    _, mean_any, sd_any = mixture(p_first[:, None], mean[:, None], sd[:, None])
    moments = Moments(
        np.minimum(p_first * wins / (p_first.sum() + endless), 1).tolist(),
        np.where(wins, mean, None).tolist(),  # type: ignore[call-overload]
        np.where(wins, sd, None).tolist(),  # type: ignore[call-overload]
        float(mean_any[0]),
        float(sd_any[0]),
    )
    if possible[-1]:
        moments = replace(moments, mean=math.inf, sd=math.inf)
    return ChainSolution(moments, Law(head[:, :-1], tail, tail.endings[:, :-1], endless), chain)
