"""Slow, plain versions of everything, in exact fractions. They share no code with the package."""

import math
from collections import Counter
from fractions import Fraction
from itertools import product

CODES = {
    "R": "AG", "Y": "CT", "S": "CG", "W": "AT", "K": "GT", "M": "AC",
    "B": "CGT", "D": "AGT", "H": "ACT", "V": "ACG", "N": "ACGT",
}  # fmt: skip


def expand(pattern, alphabet="ACGT"):
    codes = CODES if alphabet == "ACGT" else {}
    return {
        "".join(letters)
        for word in pattern.split("|")
        for letters in product(*(codes.get(letter, letter) for letter in word))
    }


def winner_at_end(text, motifs):
    ending = [(len(w), i) for i, words in enumerate(motifs) for w in words if text.endswith(w)]
    return min(ending)[1] if ending else None


def shadowed(patterns, alphabet="ACGT"):
    motifs = [expand(pattern, alphabet) for pattern in patterns]

    def first_winner(text):
        winners = (winner_at_end(text[:end], motifs) for end in range(1, len(text) + 1))
        return next(winner for winner in winners if winner is not None)

    return [i for i, words in enumerate(motifs) if i not in map(first_winner, words)]


def solve(moves, start):
    """The expected visits x = start + x moves, by eliminating one state after another."""
    moves = {state: dict(row) for state, row in moves.items()}
    inflow = Counter(start)
    eliminated = []
    for state in sorted(moves, key=lambda state: -len(state[-1])):
        row = moves.pop(state)
        stays = 1 / (1 - Fraction(row.pop(state, 0)))
        sources = {other: out.pop(state) for other, out in moves.items() if state in out}
        for target, odds in row.items():
            inflow[target] += inflow[state] * stays * odds
            for other, entering in sources.items():
                moves[other][target] = moves[other].get(target, 0) + entering * stays * odds
        eliminated.append((state, stays, sources))
    visits = {}
    for state, stays, sources in reversed(eliminated):
        visits[state] = stays * (inflow[state] + sum(visits[o] * p for o, p in sources.items()))
    return visits


class Race:
    """A state is the last k letters, and the longest end of the text that starts a word."""

    def __init__(self, patterns, weights, after=None, out=()):
        self.alphabet = "".join(sorted({word[-1] for word in weights}))
        self.weights = {word: Fraction(weight) for word, weight in weights.items()}
        self.motifs = [
            set() if i in out else expand(pattern, self.alphabet)
            for i, pattern in enumerate(patterns)
        ]
        marker = expand(after, self.alphabet) if after else set()
        words = marker.union(*self.motifs)
        self.prefixes = {word[:size] for word in words for size in range(len(word) + 1)}
        self.totals = Counter()
        for word, weight in self.weights.items():
            self.totals[word[:-1]] += weight
        total = sum(self.totals.values())
        self.start = {(c, ""): weight / total for c, weight in self.totals.items() if weight}
        if after:
            mass = self.long_run(max(map(len, words)))
            ends = {state: p for state, p in mass.items() if state[1].endswith(tuple(marker))}
            self.marker_rate = sum(ends.values())
            self.start = {state: p / self.marker_rate for state, p in ends.items()}

    def steps(self, state):
        context, partial = state
        for letter in self.alphabet:
            if weight := self.weights[context + letter]:
                text = partial + letter
                kept = next(text[i:] for i in range(len(text) + 1) if text[i:] in self.prefixes)
                target = ((context + letter)[1:], kept)
                yield target, weight / self.totals[context], winner_at_end(text, self.motifs)

    def long_run(self, letters):
        # Visits with a tiny discount are the long-run shares, with or without a period.
        discount = 1 - Fraction(1, 10**40)
        moves = {state: Counter() for state in self.start}
        for state, row in moves.items():
            for (context, _), odds, _ in self.steps(state):
                row[context, ""] += odds * (discount if context else Fraction(1, 2))
        visits = solve(moves, self.start)
        total = sum(visits.values())
        mass = {state: count / total for state, count in visits.items() if count > total / 10**25}
        for _ in range(letters):
            moved = Counter()
            for state, share in mass.items():
                for target, odds, _ in self.steps(state):
                    moved[target] += share * odds
            mass = moved
        return mass

    def figures(self):
        """Chances, then means and variances given each winner, then the overall pair."""
        moves, wins, todo = {}, {}, list(self.start)
        while todo:
            if (state := todo.pop()) not in moves:
                moves[state], wins[state] = Counter(), Counter()
                for target, odds, winner in self.steps(state):
                    if winner is None:
                        moves[state][target] += odds
                        todo.append(target)
                    else:
                        wins[state][winner] += odds
        ending = {state for state in moves if wins[state]}
        while more := {s for s in moves.keys() - ending if ending & moves[s].keys()}:
            ending |= more
        moves = {s: {t: p for t, p in moves[s].items() if t in ending} for s in ending}
        # Solving once, twice and thrice weights step n by 1, n and n (n + 1) / 2.
        sums, visits = [], {state: p for state, p in self.start.items() if state in ending}
        for _ in range(3):
            visits = solve(moves, visits)
            motifs = range(len(self.motifs))
            sums.append([sum(x * wins[s][i] for s, x in visits.items()) for i in motifs])

        def wait(chance, first, second):
            mean = first / chance
            return mean, 2 * second / chance - mean - mean**2

        given = [wait(*terms) if terms[0] else (None, None) for terms in zip(*sums, strict=True)]
        overall = wait(*map(sum, sums)) if sum(sums[0]) == 1 else (math.inf, math.inf)
        return sums[0], [mean for mean, _ in given], [variance for _, variance in given], *overall

    def pmf(self, steps):
        """[wait - 1][motif]"""
        mass, rows = self.start, []
        for _ in range(steps):
            moved, row = Counter(), [Fraction(0)] * len(self.motifs)
            for state, share in mass.items():
                for target, odds, winner in self.steps(state):
                    if winner is None:
                        moved[target] += share * odds
                    else:
                        row[winner] += share * odds
            mass = moved
            rows.append(row)
        return rows


def stretches(records):
    cleaned = ("".join(c if c in "ACGT" else " " for c in record.upper()) for record in records)
    return [stretch for record in cleaned for stretch in record.split()]


def word_counts(records, length):
    found = Counter(s[i : i + length] for s in stretches(records) for i in range(len(s)))
    return [found["".join(word)] for word in product("ACGT", repeat=length)]


def shortest_ending(text, pattern):
    """The length of the pattern's shortest word that ends the text, or None."""
    lengths = (
        len(word)
        for word in pattern.split("|")
        if len(word) <= len(text)
        and all(
            c in CODES.get(code, code) for code, c in zip(word, text[-len(word) :], strict=True)
        )
    )
    return min(lengths, default=None)


def observed_races(records, patterns, after=None, out=()):
    """Each motif's hits, and (winner, wait) or None for every start."""
    hits, races = [0] * len(patterns), []
    for text in stretches(records):
        ends = range(1, len(text) + 1)
        found = [
            (end, length, i)
            for end in ends
            for i, pattern in enumerate(patterns)
            if (length := shortest_ending(text[:end], pattern))
        ]
        for _, _, i in found:
            hits[i] += 1
        starts = range(len(text))
        if after:
            starts = [end for end in ends if shortest_ending(text[:end], after)]
        for start in starts:
            results = (
                (i, end - start)
                for end, length, i in sorted(found)
                if i not in out and end > start and (after or end - length >= start)
            )
            races.append(next(results, None))
    return hits, races
