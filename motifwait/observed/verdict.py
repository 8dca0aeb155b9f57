"""Whether an observed figure differs from its prediction by more than chance allows."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from motifwait.observed.tally import Tally

# The chance of flagging anything at all when the model is right.
FALSE_ALARM = 0.01

_FIGURES = {
    "p_first": "chance of being first",
    "hits": "hits",
    "mean_wait_if_first": "mean wait if first",
    "p_first_within": "chance of being first within the range",
    "mean_wait_any": "mean wait for any motif",
}


@dataclass(frozen=True)
class Comparison:
    figure: str
    motif: int | None  # None for the race as a whole
    predicted: float
    observed: float
    error: float | None  # the observed standard error
    gap: float | None  # observed less predicted, in errors; None if there is too little to tell
    differs: bool

    @property
    def title(self) -> str:
        return _FIGURES[self.figure]


def compare(columns: Mapping[str, Sequence[Any]], tally: Tally) -> list[Comparison]:
    """Each observed figure of the table against its prediction."""
    sites = tally.sites
    found = []
    for figure in _FIGURES:
        if f"observed_{figure}" not in columns:
            continue
        rows = zip(
            columns["expected_hits" if figure == "hits" else figure],
            columns[f"observed_{figure}"],
            columns[f"observed_{figure}_se"],
            strict=True,
        )
        overall = figure == "mean_wait_any"
        for motif, (predicted, observed, error) in enumerate(rows):
            if predicted is not None and observed is not None and not (overall and motif):
                count = sites[motif] if figure == "mean_wait_if_first" else sites.sum()
                gap = _gap(figure, float(predicted), observed, error, count)
                found.append((figure, None if overall else motif, predicted, observed, error, gap))
    bound = _bound(sum(row[-1] is not None for row in found), tally.blocks)
    return [
        Comparison(figure, motif, float(predicted), observed, error, gap, abs(gap or 0) > bound)
        for figure, motif, predicted, observed, error, gap in found
    ]


def _gap(
    figure: str, predicted: float, observed: float, error: float | None, sites: float
) -> float | None:
    # A motif that is rare in the sequence has a small observed error or none, so the error that
    # the model itself implies sets a floor. Gaps between sites are about exponential.
    if figure == "hits":
        floor = math.sqrt(max(predicted, observed))
    elif figure.startswith("mean"):
        if error is None:
            return None
        floor = 0.0 if sites > 200 else predicted * math.sqrt(2 / sites)
    elif sites < 20:
        return None
    else:
        shares = (predicted, observed) if error is None else (predicted,)
        floor = math.sqrt(2 * max(share * (1 - share) for share in shares) / sites)
    if math.isinf(predicted):
        return -math.inf
    scale = max(error or 0.0, floor, 1e-9 * max(predicted, observed))
    return (observed - predicted) / scale if scale else 0.0


def _bound(comparisons: int, blocks: int) -> float:
    """Bonferroni's bound, widened as Student's t is for errors taken from few blocks."""
    from statistics import NormalDist

    z = NormalDist().inv_cdf(1 - FALSE_ALARM / (2 * max(comparisons, 1)))
    return z + (z**3 + z) / (4 * max(blocks - 1, 7))
