"""The automaton that follows every partial match and the last letters of the text.

It is Aho and Corasick's construction, extended to degenerate words. A state is a *group* (the
words that share the longest live partial match) and a *fallback* (the state that the text would
be in without that match's first letter). States of one depth are built together, from the
patterns themselves. Depth 0 has a root for each context, so the last letters come along for free.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from motifwait import limits
from motifwait.arrays import Array, run_starts
from motifwait.errors import LimitError
from motifwait.motifs.words import Words

NOBODY = -1


@dataclass(frozen=True)
class Automaton:
    """Arrays over states, shallowest first. The roots come first, by tree and then by context."""

    successors: Array  # [state, letter]
    contexts: Array
    trees: Array
    winners: Array  # the motif that wins on entering the state, or NOBODY
    marked: Array  # whether a word of the marker ends here
    roots: int
    depth: int
    ties: list[tuple[int, int]]  # winner and loser, of motifs that can end together


def build_automaton(
    motifs: Sequence[Sequence[str]],
    alphabet: str,
    order: int = 0,
    *,
    marker: Sequence[str] = (),
    apart: bool = False,
    through_hits: bool = False,
    most_states: int | None = None,
) -> Automaton:
    """The automaton of these motifs, each given by its words.

    `marker` has words that are followed but do not race. With `apart`, each motif gets a tree
    of states to itself. Unless `through_hits`, nothing is built beyond a win.
    """
    size, contexts = len(alphabet), len(alphabet) ** order
    trees = len(motifs) if apart else 1
    most_states = most_states or limits.TRANSITIONS // size
    words = Words.of([*motifs, *[marker] * trees], alphabet)
    plain = words.plain
    count = roots = trees * contexts
    _check_size(count, most_states)

    # Pages that are never touched cost nothing, so the arrays start at their largest size.
    successors = np.empty((most_states, size), np.int32)
    root_of = np.empty(most_states, np.int32)
    winners = np.empty(most_states, np.int32)
    marked = np.empty(most_states, bool)
    root_of[:roots], winners[:roots], marked[:roots] = np.arange(roots), NOBODY, False
    groups, context = np.divmod(np.arange(roots), contexts)
    targets = (context[:, None] * size + np.arange(size)) % contexts + groups[:, None] * contexts

    members = np.arange(len(words.lengths))
    member_groups = words.owners % trees
    group_count, first, depth = trees, 0, 0
    ties: set[tuple[int, int]] = set()
    while first < count:
        open_states = (winners[first:count] == NOBODY) | through_hits
        in_use = np.zeros(group_count, bool)
        in_use[groups[open_states]] = True
        keep = in_use[member_groups] & (words.lengths[members] > depth)
        children, member_groups, members = _child_groups(
            words, member_groups[keep], members[keep], group_count, depth, plain
        )
        forward = (children[groups] >= 0) & open_states[:, None]
        keys = children[groups][forward] * count + targets[forward]
        keys, new_states = np.unique(keys, return_inverse=True)
        _check_size(max(count + len(keys), len(members) // size), most_states)
        targets[forward] = count + new_states
        successors[first:count] = targets

        groups, fallbacks = np.divmod(keys, count)
        first, count, depth = count, count + len(keys), depth + 1
        group_count = int(children.max(initial=-1)) + 1
        targets = successors[fallbacks]
        root_of[first:count] = root_of[fallbacks]

        ending = words.lengths[members] == depth
        ended_groups, ended = member_groups[ending], words.owners[members[ending]]
        racing = ended < len(motifs)
        marked[first:count] = marked[fallbacks] | np.isin(groups, ended_groups[~racing])
        ended_groups, ended = ended_groups[racing], ended[racing]
        # The shorter word wins a tie, and the fallback holds the shorter words.
        leaders = np.full(group_count, NOBODY)
        leading = run_starts(ended_groups)
        leaders[ended_groups[leading]] = ended[leading]
        shorter = winners[fallbacks]
        winners[first:count] = np.where(shorter == NOBODY, leaders[groups], shorter)
        ties |= _pairs(leaders[ended_groups], ended) | _pairs(shorter, leaders[groups])

    tree_of, context_of = np.divmod(root_of[:count], contexts)
    return Automaton(
        successors[:count].copy(),
        context_of,
        tree_of,
        winners[:count].copy(),
        marked[:count].copy(),
        roots,
        depth - 1,
        sorted(ties),
    )


def _child_groups(
    words: Words, groups: Array, members: Array, group_count: int, depth: int, plain: bool
) -> tuple[Array, Array, Array]:
    """The group that each group becomes on each letter (or -1), and the new groups' members."""
    size = words.allows.shape[1]
    rows, letters = np.nonzero(words.allowed(members, depth))
    slots = groups[rows] * size + letters
    by_slot = np.argsort(slots, kind="stable")
    slots, members = slots[by_slot], members[rows][by_slot]
    starts = run_starts(slots)
    groups = np.cumsum(starts) - 1
    numbers = np.arange(np.count_nonzero(starts))
    if not plain:
        # Different letters can leave the same words alive; those are one group.
        edges = (np.flatnonzero(np.append(starts, True)) * members.itemsize).tolist()
        packed = members.tobytes()
        known: dict[bytes, int] = {}
        firsts = [
            known.setdefault(packed[edges[group] : edges[group + 1]], group)
            for group in range(len(numbers))
        ]
        numbers = np.array(firsts, np.intp)
        keep = numbers[groups] == groups
        groups, members = groups[keep], members[keep]
    children = np.full(group_count * size, -1)
    children[slots[starts]] = numbers
    return children.reshape(group_count, size), groups, members


def _pairs(winners: Array, losers: Array) -> set[tuple[int, int]]:
    tied = (winners != losers) & (winners != NOBODY) & (losers != NOBODY)
    return set(zip(winners[tied].tolist(), losers[tied].tolist(), strict=True))


def _check_size(count: int, most_states: int) -> None:
    if count > most_states:
        raise TooManyStatesError(
            f"this race needs more than {most_states:,} chain states, which is the limit; "
            "shorten long runs of N, use fewer motifs, or lower --order"
        )


class TooManyStatesError(LimitError):
    pass
