"""Finding the motifs that can never win, and what beats them."""

import numpy as np

from motifwait.errors import some_of
from motifwait.motifs.automaton import NOBODY, Automaton
from motifwait.motifs.patterns import Motif
from motifwait.motifs.words import Words

_MOST_NAMED = 200


def shadowed_motifs(automaton: Automaton, count: int) -> list[int]:
    wins = np.bincount(automaton.winners[automaton.winners != NOBODY], minlength=count)
    return [int(motif) for motif in np.flatnonzero(wins == 0)]


def describe_shadows(
    motifs: list[Motif], shadowed: list[int], automaton: Automaton, alphabet: str
) -> list[str]:
    """A line for each shadowed motif, naming the motifs that it contains or repeats."""
    owners: dict[str, int] = {}
    for index, motif in enumerate(motifs):
        for word in motif.words:
            owners.setdefault(word, index)
    lengths = set(map(len, owners))
    lines = []
    for index in shadowed[:_MOST_NAMED]:
        rivals = _winners_within(motifs[index], automaton, alphabet)
        # The automaton stops at the first of them; a word may contain more.
        for word in motifs[index].words:
            parts = (word[at : at + size] for size in lengths for at in range(len(word) - size + 1))
            rivals.update(owners[part] for part in parts if part in owners)
        others = [motifs[rival] for rival in sorted(rivals - {index})]
        same = all(set(other.words) == set(motifs[index].words) for other in others)
        names = some_of([other.label for other in others], 20)
        lines.append(f"{motifs[index].label} {'repeats' if same else 'always contains'} {names}")
    if len(shadowed) > _MOST_NAMED:
        lines.append(f"and {len(shadowed) - _MOST_NAMED:,} more")
    return lines


def _winners_within(motif: Motif, automaton: Automaton, alphabet: str) -> set[int]:
    """The motifs that win on the texts that are an instance of this one."""
    words = Words.of([motif.words], alphabet)
    found: set[int] = set()
    for offset, length in zip(words.offsets, words.lengths, strict=True):
        states = np.zeros(1, np.intp)
        for symbol in words.symbols[offset : offset + length]:
            states = np.unique(automaton.successors[states][:, words.allows[symbol]])
            winners = automaton.winners[states]
            found.update(winners[winners != NOBODY].tolist())
            states = states[winners == NOBODY]
            if not len(states):
                break
    return found
