"""Each motif's wait with no rivals, and its rate, for many motifs at once.

Every motif gets a tree of states in one shared automaton, and all the trees are pushed forward
together. Only a tree that does not settle quickly is solved by itself.
"""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np

from motifwait import limits
from motifwait.arrays import Array, group_sums
from motifwait.motifs.automaton import NOBODY, Automaton, TooManyStatesError, build_automaton
from motifwait.motifs.patterns import Motif
from motifwait.solvers.absorbing import long_run_mass, race_chain, solve_chain, start_mass
from motifwait.solvers.markov import Markov
from motifwait.solvers.settling import disagreement, has_settled, random_mass

# Trees are taken in batches that fit the processor's cache.
_BATCH_STATES = 60_000
_CHECK_EVERY = 4
_MOST_STEPS = 512


def waits_alone(
    motifs: Sequence[Sequence[str]], markov: Markov, marker: Motif | None
) -> list[float]:
    waits: list[float] = []
    label, marker_words = (marker.label, marker.words) if marker else (None, ())
    for batch, forest in _forests(motifs, markov, marker_words, through_hits=bool(marker)):
        together = _settled_waits(forest, markov, len(batch), label).tolist()
        for words, wait in zip(batch, together, strict=True):
            if math.isnan(wait):
                automaton = build_automaton(
                    [words],
                    markov.alphabet,
                    markov.order,
                    marker=marker_words,
                    through_hits=bool(marker),
                )
                solution = solve_chain(automaton, markov, 1, label)
                wait = solution.moments.mean if solution else math.inf
            waits.append(wait)
    return waits


def rates(motifs: Sequence[Sequence[str]], markov: Markov) -> Array:
    """The long-run share of positions at which each motif ends."""
    parts = []
    for _, forest in _forests(motifs, markov, (), through_hits=True):
        mass = long_run_mass(forest, markov, markov.long_run) * (forest.winners != NOBODY)
        parts.append(group_sums(forest.trees, mass))
    return np.concatenate(parts)


def _forests(
    motifs: Sequence[Sequence[str]], markov: Markov, marker: Sequence[str], through_hits: bool
) -> Iterator[tuple[Sequence[Sequence[str]], Automaton]]:
    at, size = 0, max(1, min(16, _BATCH_STATES // len(markov.start)))
    while batch := motifs[at : at + size]:
        try:
            forest = _forest(
                tuple(map(tuple, batch)), markov.alphabet, markov.order, tuple(marker), through_hits
            )
        except TooManyStatesError:
            if len(batch) == 1:
                raise
            size = max(1, len(batch) // 16)
            continue
        yield batch, forest
        at += len(batch)
        size = max(1, len(batch) * _BATCH_STATES // len(forest.winners))


@lru_cache(maxsize=2)  # with --per-record, every record asks for the same trees
def _forest(
    motifs: Sequence[Sequence[str]],
    alphabet: str,
    order: int,
    marker: Sequence[str],
    through_hits: bool,
) -> Automaton:
    return build_automaton(
        motifs, alphabet, order, marker=marker, apart=True, through_hits=through_hits
    )


def _settled_waits(forest: Automaton, markov: Markov, trees: int, marker: str | None) -> Array:
    """The mean wait in each tree, or NaN where it needs a solve of its own."""
    chain, states = race_chain(forest, markov.odds, start_mass(forest, markov, marker), trees)
    live = np.ones(chain.size, bool)
    waits = np.full(trees, np.nan)
    if not markov.positive or marker:
        live = chain.reachable()[: chain.size]
    owners = forest.trees[states]
    if not markov.positive:
        waits[owners[live & ~chain.can_end()]] = np.inf
    kept = np.flatnonzero(live)
    kept = kept[np.argsort(owners[kept], kind="stable")]
    chain, owners = chain.restricted(kept), owners[kept]
    firsts = np.searchsorted(owners, np.arange(trees))

    mass, probe = chain.start, random_mass(chain.size)
    visits = np.zeros(chain.size)
    gaps = np.ones(trees)
    for step in range(1, 2 * chain.depth + _MOST_STEPS):
        visits += mass
        earlier = mass
        (mass, ended), (probe, _) = chain.push(mass), chain.push(probe)
        if step % _CHECK_EVERY or step < chain.depth:
            continue
        left = np.add.reduceat(mass, firsts)
        probe *= (left / (np.add.reduceat(probe, firsts) + 1e-320))[owners]
        previous_gaps, gaps = gaps, np.maximum.reduceat(disagreement(mass, probe), firsts)
        # The hazard is that of the step before, so the shape must have been settled by then.
        done = has_settled(previous_gaps, gaps) & np.isnan(waits)
        if done.any():
            before = np.add.reduceat(earlier, firsts)[done]
            hazards = np.where(left[done] > limits.SMALLEST, ended[:-1][done], before + 1)
            if (hazards < before / limits.LARGEST).any():
                raise limits.beyond_floats("a motif's wait alone")
            waits[done] = np.add.reduceat(visits, firsts)[done] + left[done] * before / hazards
        if not np.isnan(waits).any():
            break
    return waits
