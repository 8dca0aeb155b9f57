"""The Race class: one solved race."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from motifwait import columns, limits
from motifwait.arrays import Array
from motifwait.backgrounds.background import Background
from motifwait.contest import Contest, Prediction
from motifwait.errors import BackgroundError, MotifError, MotifwaitError, Notes, some_of
from motifwait.observed.verdict import Comparison, compare
from motifwait.observed.walk import Walk
from motifwait.sequences.counts import Census
from motifwait.solvers.law import Law

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

    from motifwait.plots import Plots


@dataclass
class Run:
    """What the races of one call share."""

    contest: Contest
    options: dict[str, Any]
    notes: Notes = field(default_factory=Notes)
    paths: list[str] = field(default_factory=list)


class Race:
    """A solved race, as `motifwait.race` and `motifwait.scan` return it.

    Attributes:
        motifs: the MotifSet.
        background: the Background, or None for a record that could not be raced.
        record: the record's name with `per_record`, else None.
    """

    def __init__(
        self,
        run: Run,
        prediction: Prediction | None,
        notes: Notes,
        *,
        walk: Walk | None = None,
        census: Census | None = None,
        record: str | None = None,
    ) -> None:
        self.motifs = run.contest.motifs
        self.background: Background | None = prediction.background if prediction else None
        self.record = record
        self._run, self._solved, self._notes = run, prediction, notes
        self._walk, self._census = walk, census
        self._columns: columns.Table = (
            {} if record is None else {"record": [record] * len(self.motifs)}
        )
        self._columns |= columns.predicted_columns(run.contest, prediction, notes)
        self._comparisons: list[Comparison] = []
        if walk:
            self._columns |= columns.observed_columns(walk, prediction, notes)
            self._comparisons = compare(self._columns, walk.tally)
            columns.note_differences(self._comparisons, self.motifs.names, notes)

    @cached_property
    def table(self) -> "pd.DataFrame":
        """The command's table: one row a motif, and NaN where it prints NA."""
        import pandas as pd

        return pd.DataFrame(
            {
                name: [math.nan if value is None else value for value in values]
                for name, values in self._columns.items()
            }
        )

    @property
    def mean(self) -> Any:
        """The mean wait for whichever motif is first."""
        return self._prediction.moments.mean

    @property
    def sd(self) -> Any:
        """The standard deviation of that wait."""
        return self._prediction.moments.sd

    @property
    def notes(self) -> list[str]:
        """The notes on the motifs, the background and this race."""
        sources = [self.motifs._notes, self._run.notes, self._notes]
        if self.background:
            sources.insert(1, self.background._notes)
        return list(dict.fromkeys(message for notes in sources for message in notes.messages))

    def pmf(self, wait: ArrayLike, motif: str | None = None) -> Any:
        """The chance that the wait is exactly this; with `motif`, and that this motif wins.

        Like `cdf`, `sf` and `quantile`, it takes a number or an array, and works in floats.
        """
        return self._chances("pmf", wait, motif)

    def cdf(self, wait: ArrayLike, motif: str | None = None) -> Any:
        """The chance that the wait is at most this; with `motif`, and that this motif wins."""
        return self._chances("cdf", wait, motif)

    def sf(self, wait: ArrayLike, motif: str | None = None) -> Any:
        """The chance that the wait is longer than this; with `motif`, and that this motif wins."""
        return self._chances("sf", wait, motif)

    def quantile(self, level: ArrayLike, motif: str | None = None) -> Any:
        """The least wait by which this share of the races (of those `motif` wins) is over."""
        levels = _numbers(level, "a quantile's level")
        if ((levels < 0) | (levels > 1)).any():
            raise MotifwaitError(f"a quantile's level is from 0 to 1, not {level!r}")
        law, total = self._law(motif), 1.0
        if motif is not None:
            total = self._prediction.solution.moments.p_first[self._index(motif)]
        waits = [law.quantile(share, total) if total else math.nan for share in levels.ravel()]
        if levels.ndim:
            return np.reshape(waits, levels.shape)
        return int(waits[0]) if waits[0] < 2**53 else waits[0]

    def generating_function(self, motif: str | None = None) -> Any:
        """The paper's g(s) for the wait, or g_i(s) for one motif, as a SymPy formula (order 0)."""
        parts, total, _ = self._prediction.generating_functions
        return total if motif is None else parts[self._index(motif)]

    def tail_generating_function(self) -> Any:
        """The paper's Q(s), the sum of P(wait > n) s^n, as a SymPy formula (order 0)."""
        return self._prediction.generating_functions[2]

    def plot(self) -> "Figure":
        """A Matplotlib figure of the chances, the waits and, where it applies, the matrix B(1)."""
        return self._plots().together()

    def __repr__(self) -> str:
        return repr(self.table)

    def _repr_html_(self) -> str:
        from motifwait.notebook import table_html

        return table_html(self._columns)

    @property
    def _prediction(self) -> Prediction:
        if self._solved is None:
            raise BackgroundError(f"record {self.record} has no race: {self._notes.messages[-1]}")
        return self._solved

    def _plots(self) -> "Plots":
        from motifwait.plots import Plots

        return Plots(self._columns, self._prediction, self._walk.tally if self._walk else None)

    def _index(self, motif: str) -> int:
        for labels in (self.motifs.names, self.motifs.patterns):
            if motif in labels:
                return labels.index(motif)
        raise MotifError(f"no motif is named {motif!r}; the names are {some_of(self.motifs.names)}")

    def _law(self, motif: str | None) -> Law:
        law = self._prediction.solution.law
        return law.overall() if motif is None else law.of([self._index(motif)])

    def _chances(self, kind: str, wait: ArrayLike, motif: str | None) -> Any:
        waits = _numbers(wait, "a wait")
        flat = waits.ravel()
        chances: Array = getattr(self._law(motif), kind)(flat)[:, 0]
        tiny = flat[(chances < limits.SMALLEST) & np.isfinite(flat) & (flat == np.floor(flat))]
        if len(tiny):
            last = tiny.max()
            low, high = {"pmf": (last, last), "cdf": (0, last), "sf": (last + 1, math.inf)}[kind]
            lost = self._prediction.underflowed(np.zeros(len(self.motifs)), low, high)
            if lost.any() if motif is None else lost[self._index(motif)]:
                Notes().add(f"{kind}({last:g}) is below {limits.SMALLEST:g}, so it is inexact or 0")
        return chances.reshape(waits.shape) if waits.ndim else float(chances[0])


def _numbers(values: ArrayLike, what: str) -> Array:
    try:
        numbers = np.asarray(values, float)
    except (TypeError, ValueError, OverflowError):
        numbers = np.array(np.nan)
    if np.isnan(numbers).any():
        raise MotifwaitError(f"{what} must be a number, not {values!r}")
    return numbers
