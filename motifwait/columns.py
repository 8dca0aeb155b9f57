"""The columns of the main table."""

import math
from typing import Any, TypeAlias

import numpy as np

from motifwait.contest import Contest, Prediction
from motifwait.errors import Notes, shortened, some_of
from motifwait.observed.verdict import Comparison
from motifwait.observed.walk import Walk

# Values by column name. None is NA.
Table: TypeAlias = dict[str, list[Any]]

_PREDICTED = (
    "p_first",
    "mean_wait_if_first",
    "sd_wait_if_first",
    "mean_wait_alone",
    "mean_wait_any",
    "sd_wait_any",
)
# Leaving out this share of the races shortens the mean wait by about as much.
_BIASING_SHARE = 0.02


def predicted_columns(contest: Contest, prediction: Prediction | None, notes: Notes) -> Table:
    rows = len(contest.motifs)
    table: Table = {"motif": contest.motifs.names, "pattern": contest.motifs.patterns}
    if prediction is None:
        names = [*_PREDICTED, "p_first_within"] if contest.within else _PREDICTED
        return table | {name: [None] * rows for name in names}
    moments = prediction.moments
    values = (
        moments.p_first,
        moments.mean_if_first,
        moments.sd_if_first,
        prediction.waits_alone,
        [moments.mean] * rows,
        [moments.sd] * rows,
    )
    table.update(zip(_PREDICTED, values, strict=True))
    if contest.within:
        table["p_first_within"] = prediction.chances_within(notes)
    prediction.add_notes(notes)
    return table


def observed_columns(walk: Walk, prediction: Prediction | None, notes: Notes) -> Table:
    tally = walk.tally
    figures = tally.figures()
    rows = len(figures["hits"].value)
    table: Table = {"expected_hits": [None] * rows}
    if prediction:
        motifs, lengths, rates = prediction.rates_by_length
        table["expected_hits"] = np.bincount(motifs, rates * walk.places_for(lengths)).tolist()
    for name, figure in figures.items():
        for suffix, values in (("", figure.value), ("_se", figure.error)):
            cells = np.broadcast_to(values, rows).tolist()
            table[f"observed_{name}{suffix}"] = [None if math.isnan(x) else x for x in cells]
    table["observed_hits"] = [int(hits) for hits in table["observed_hits"]]

    unfinished = (tally.started - tally.finished) / tally.started if tally.started else None
    table["observed_unfinished"] = [unfinished] * rows
    if not tally.finished and prediction:
        lacking = "no race finished" if tally.started else "the --after motif does not occur"
        notes.add(f"{lacking} in the sequence, so the observed races are NA", "no races")
    elif tally.finished and unfinished and unfinished > _BIASING_SHARE:
        notes.add(
            f"{unfinished:.1%} of the observed races are unfinished: they met an unknown base or "
            "the end of a record. They are left out, which biases the observed waits downwards",
            "unfinished",
        )
    return table


def note_differences(comparisons: list[Comparison], names: list[str], notes: Notes) -> None:
    differing = [found.motif for found in comparisons if found.differs]
    listed = [shortened(names[motif]) for motif in dict.fromkeys(differing) if motif is not None]
    if differing:
        notes.add(
            "the sequence differs from the prediction beyond the error for "
            + (some_of(listed) or "the mean wait"),
            "differs",
        )
