"""The tables of the report other than the main one."""

import math
from typing import Any

import numpy as np

from motifwait.alphabet import all_words
from motifwait.cells import tsv_cell
from motifwait.columns import Table
from motifwait.motifs import correlation
from motifwait.results import Race
from motifwait.sequences.counts import Census

QUANTILES = {"q01": 0.01, "q05": 0.05, "q25": 0.25, "q50": 0.5, "q75": 0.75, "q95": 0.95}
QUANTILES["q99"] = 0.99
ANY_MOTIF = "(any)"

_GRID_POINTS = 200
_MOST_WINNERS = 200


def summary_table(race: Race, with_law: bool) -> Table:
    row: dict[str, Any] = {
        "motifs": len(race.motifs),
        "order": race._run.options["order"],
        "mean_wait": race._columns["mean_wait_any"][0],
        "sd_wait": race._columns["sd_wait_any"][0],
    }
    waits = (
        race.quantile(list(QUANTILES.values())).tolist() if with_law else [None] * len(QUANTILES)
    )
    row.update(zip(QUANTILES, waits, strict=True))
    census = race._census or Census()
    counts = {
        "records": census.records,
        "bases_counted": census.bases,
        "bases_skipped": census.unknown + census.masked,
        "bases_masked": census.masked,
    }
    row |= counts if race._census else dict.fromkeys(counts)
    if race._walk:
        row["observed_races"] = race._walk.tally.started
        row["observed_unfinished"] = race._columns["observed_unfinished"][0]
    return {name: [value] for name, value in row.items()}


def background_table(race: Race) -> Table:
    background = race._prediction.background
    estimate, order = background._estimate, background.order
    words = list(all_words(background.alphabet, order + 1))
    if race._run.contest.exact:
        frequencies = odds = list(background._exact_frequencies)
    else:
        weights = background._weights.reshape(-1, len(background.alphabet))
        totals = weights.sum(axis=1, keepdims=True)
        frequencies = (weights / weights.sum()).ravel().tolist()
        odds = (weights / np.where(totals > 0, totals, np.nan)).ravel().tolist()
    return {
        "word": words,
        "count": estimate.counts[order].tolist() if estimate else [None] * len(words),
        "frequency": frequencies,
        "p_last_letter": [None if odd != odd else odd for odd in odds],
    }


def correlation_table(race: Race) -> Table:
    background = race._prediction.background
    labels, words, frequencies = race.motifs._plain_words(background)
    if not race._run.contest.exact:
        frequencies = background.frequencies
    rows = []
    for label, word in zip(labels, words, strict=True):
        chances = correlation.suffix_chances(word, frequencies)
        polynomials = correlation.correlation_row(word, words, chances)
        numbers = correlation.conway_row(word, words, frequencies)
        for index, polynomial in enumerate(polynomials):
            lengths = ",".join(map(str, correlation.overlaps(word, words[index]))) or None
            value = correlation.value_at(polynomial, chances[0])
            pair = (label, labels[index], word, words[index])
            rows.append((*pair, lengths, _polynomial_text(polynomial), value, numbers[index]))
    names = (
        "row",
        "column",
        "row_word",
        "column_word",
        "overlaps",
        "polynomial",
        "value",
        "conway",
    )
    return dict(zip(names, map(list, zip(*rows, strict=True)), strict=True))


def _polynomial_text(polynomial: correlation.Polynomial) -> str:
    terms = [
        tsv_cell(coefficient) + {0: "", 1: "*s"}.get(power, f"*s^{power}")
        for power, coefficient in sorted(polynomial.items())
    ]
    return " + ".join(terms) or "0"


def distribution_table(race: Race) -> Table:
    """The race as a whole and its likeliest winners, on one grid of waits."""
    solution = race._prediction.solution
    overall = solution.law.overall()
    last = overall.quantile(0.9999 * (1 - overall.endless))
    if last <= _GRID_POINTS or math.isinf(last):
        waits = np.arange(1.0, min(last, _GRID_POINTS) + 1)
    else:
        # Even steps show the bulk, and steps on a log scale the shortest waits.
        half = _GRID_POINTS // 2
        waits = np.unique(np.round([np.geomspace(1, last, half), np.linspace(1, last, half)]))
    chances = np.array(solution.moments.p_first)
    winners = np.sort(np.argsort(-chances, kind="stable")[:_MOST_WINNERS]).tolist()
    names = race.motifs.names
    labels = [ANY_MOTIF, *(names[motif] for motif in winners)]
    table: Table = {
        "motif": [label for label in labels for _ in waits],
        "wait": [int(wait) if wait < 2**53 else wait for wait in waits.tolist()] * len(labels),
    }
    for kind in ("pmf", "cdf", "sf"):
        parts = [getattr(law, kind)(waits) for law in (overall, solution.law.of(winners))]
        table[kind] = np.hstack(parts).T.ravel().tolist()
    return table
