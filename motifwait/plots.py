"""The three plots: who is first, how long it takes, and how the words overlap."""

import io
import math
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure, FigureBase
from matplotlib.ticker import (
    FuncFormatter,
    LogLocator,
    MaxNLocator,
    NullFormatter,
    PercentFormatter,
)

from motifwait import limits
from motifwait.arrays import Array
from motifwait.cells import printable
from motifwait.columns import Table
from motifwait.contest import Prediction
from motifwait.errors import shortened
from motifwait.motifs.correlation import correlation_row, suffix_chances, value_at
from motifwait.observed.tally import WAIT_GRID, Tally

# From Okabe and Ito's palette. The two also differ in shape, so colour is never the only cue.
PREDICTED, OBSERVED = "#0072B2", "#E69F00"

_WIDTH = 8.5
_MOST_BARS = 20
_MOST_PANELS = 6
_MOST_LABELS = 30


class _Part(NamedTuple):
    draw: Callable[[FigureBase], None]
    height: float


class NotebookFigure(Figure):
    """Shows itself in a notebook whether or not pyplot has been imported."""

    def _repr_png_(self) -> bytes:
        image = io.BytesIO()
        self.savefig(image, format="png")
        return image.getvalue()


class Plots:
    def __init__(self, table: Table, prediction: Prediction, tally: Tally | None) -> None:
        self._table, self._prediction = table, prediction
        self._tally = tally if tally and tally.finished else None
        self._chances = np.array(prediction.solution.moments.p_first)
        self._seen = np.array(table["observed_p_first"], float) if self._tally else None
        weights = self._chances if self._seen is None else np.maximum(self._chances, self._seen)
        self._ranked = np.argsort(-weights, kind="stable")
        self._bars = self._ranked[:_MOST_BARS]
        if len(weights) <= _MOST_BARS:
            self._bars = np.arange(len(weights))
        winners = [int(motif) for motif in self._ranked if self._chances[motif] > 0]
        self._panels: list[int | None] = [None, *winners[: _MOST_PANELS - 1]]
        if len(weights) == 1:
            self._panels = [0]

        row = 0.36 if self._tally else 0.26
        self.parts = {
            "chances": _Part(self._draw_chances, 1.2 + row * len(self._bars)),
            "waits": _Part(self._draw_waits, 1.2 + 1.9 * math.ceil(len(self._panels) / 3)),
        }
        if len(weights) > _MOST_BARS:
            self.parts["all chances"] = _Part(self._draw_all_chances, 3.0)
        if prediction.has_matrix and (words := sum(map(len, prediction.contest.racers))) > 1:
            self.parts["overlaps"] = _Part(self._draw_overlaps, min(2.4 + 0.25 * words, 6.5))

    def together(self) -> Figure:
        heights = [part.height for part in self.parts.values()]
        figure = NotebookFigure((_WIDTH, sum(heights)), layout="constrained")
        cells = figure.add_gridspec(len(heights), height_ratios=heights)
        for index, part in enumerate(self.parts.values()):
            part.draw(figure.add_subfigure(cells[index]))
        return figure

    def svg(self, name: str) -> bytes:
        figure = Figure((_WIDTH, self.parts[name].height), layout="constrained")
        self.parts[name].draw(figure)
        return as_svg(figure)

    def _name(self, motif: int) -> str:
        return shortened(printable(self._table["motif"][motif]), 28)

    def _draw_chances(self, figure: FigureBase) -> None:
        axes = figure.subplots()
        bars, places = self._bars, np.arange(len(self._bars))
        predicted = self._chances[bars]
        if self._seen is None:
            drawn = axes.barh(places, predicted, 0.7, color=PREDICTED)
            axes.bar_label(drawn, [_share(chance) for chance in predicted], padding=3, fontsize=9)
        else:
            errors = np.nan_to_num(np.array(self._table["observed_p_first_se"], float)[bars])
            first = axes.barh(places - 0.2, predicted, 0.4, color=PREDICTED, label="predicted")
            second = axes.barh(
                places + 0.2,
                self._seen[bars],
                0.4,
                xerr=2 * errors,
                color=OBSERVED,
                hatch="//",
                edgecolor="white",
                linewidth=0,
                label="observed, with two standard errors",
            )
            axes.bar_label(first, [_share(chance) for chance in predicted], padding=3, fontsize=8)
            axes.bar_label(second, [_share(x) for x in self._seen[bars]], padding=3, fontsize=8)
            _legend(figure, axes)
        axes.set_yticks(places, [self._name(motif) for motif in bars], parse_math=False)
        axes.set_ylim(len(bars) - 0.4, -0.6)
        axes.margins(x=0.12)
        axes.set_xlim(left=0)
        axes.set_xticks([tick for tick in axes.get_xticks() if tick <= min(axes.get_xlim()[1], 1)])
        axes.xaxis.set_major_formatter(PercentFormatter(1))
        total = len(self._chances)
        part = f": the top {len(bars)} of {total:,} motifs" if len(bars) < total else ""
        _dress(axes, f"Chance of being first{part}")

    def _draw_all_chances(self, figure: FigureBase) -> None:
        axes = figure.subplots()
        ranked = np.argsort(-self._chances, kind="stable")
        ranks = np.arange(1, len(ranked) + 1)
        chances = np.where(self._chances > 0, self._chances, np.nan)[ranked]
        axes.plot(ranks, chances, color=PREDICTED, label="predicted", zorder=3)
        if self._seen is not None:
            seen = np.where(self._seen > 0, self._seen, np.nan)[ranked]
            label = "observed, where above 0"
            axes.plot(ranks, seen, "o", ms=3, color=OBSERVED, label=label, rasterized=True)
            _legend(figure, axes)
        axes.set(yscale="log", xlabel="Motifs, from the likeliest to the least likely")
        axes.yaxis.set_major_formatter(FuncFormatter(lambda share, _: _share(share)))
        if np.nanmax(chances) < 10 * np.nanmin(chances) and self._seen is None:
            axes.set(yscale="linear", ylim=(0, 1.1 * np.nanmax(chances)))
            axes.yaxis.set_major_formatter(PercentFormatter(1))
        axes.yaxis.set_minor_formatter(NullFormatter())
        _dress(axes, f"Chance of being first: all {len(ranked):,} motifs")

    def _draw_waits(self, figure: FigureBase) -> None:
        curves = [self._wait_curves(motif) for motif in self._panels]
        shown = np.zeros(len(_EDGES) - 1, bool)
        for shares in (shares for pair in curves for shares in pair if shares is not None):
            shown |= shares > 0.004 * shares.max()
        first, last = np.flatnonzero(shown)[[0, -1]]
        span = slice(max(first - 1, 0), last + 2)
        edges = _EDGES[span.start : span.stop + 1] + 0.5
        widths = np.diff(np.log2(edges))

        columns = min(len(curves), 3)
        grid = figure.subplots(math.ceil(len(curves) / 3), columns, sharey=True, squeeze=False)
        for axes, motif, (predicted, seen) in zip(grid.flat, self._panels, curves, strict=False):
            if seen is not None:
                axes.stairs(seen[span] / widths, edges, fill=True, color=OBSERVED, label="observed")
            axes.stairs(predicted[span] / widths, edges, color=PREDICTED, lw=2, label="predicted")
            axes.set(xscale="log", xlim=(edges[0], edges[-1]))
            steps = (1.0,) if edges[-1] > 60 * edges[0] else (1.0, 2.0, 5.0)
            axes.xaxis.set_major_locator(LogLocator(subs=steps, numticks=6))
            axes.xaxis.set_major_formatter(FuncFormatter(_wait_label))
            axes.xaxis.set_minor_formatter(NullFormatter())
            axes.yaxis.set_major_formatter(PercentFormatter(1, 0))
            title = "any motif" if motif is None else f"{self._name(motif)} first"
            _dress(axes, title, fontsize=10, fontweight="normal")
        for axes in grid.flat[len(curves) :]:
            axes.remove()
        winners = np.count_nonzero(self._chances)
        part = f": the top {len(curves) - 1} of {winners:,}" if winners >= _MOST_PANELS else ""
        figure.suptitle(f"The wait, by winner{part}", x=0.01, ha="left", fontweight="bold")
        figure.supxlabel("Wait in letters (log scale)", fontsize=10)
        figure.supylabel("Share per doubling", fontsize=10)
        if self._tally:
            grid.flat[0].set_ylim(top=1.25 * grid.flat[0].get_ylim()[1])
            grid.flat[0].legend(frameon=False, fontsize=8, loc="upper left", borderaxespad=0)

    def _wait_curves(self, motif: int | None) -> tuple[Array, Array | None]:
        """The share of this winner's races in each bin, predicted and observed."""
        law = self._prediction.solution.law
        law = law.overall() if motif is None else law.of([motif])
        total = self._chances.sum() if motif is None else self._chances[motif]
        predicted = np.diff(law.cdf(_EDGES)[:, 0]) / total
        if self._tally is None:
            return predicted, None
        counts = self._tally.races_up_to(slice(None) if motif is None else [motif])
        seen = np.zeros(len(predicted))
        seen[: len(counts)] = np.diff(counts, prepend=0) / max(counts[-1], 1)
        return predicted, seen

    def _draw_overlaps(self, figure: FigureBase) -> None:
        background = self._prediction.background
        labels, words, _ = self._prediction.contest.motifs._plain_words(background)
        rows = (correlation_row(w, words, suffix_chances(w, background.frequencies)) for w in words)
        matrix = np.array([[value_at(entry, 1.0) for entry in row] for row in rows])
        axes = figure.subplots()
        # Each word overlaps itself whole; without that 1 the colours can show the rest.
        rest = matrix - np.eye(len(words))
        # Each letter less of overlap quarters an entry; on a linear scale most would be white.
        scale = PowerNorm(0.4, 0, rest.max() or 1)
        image = axes.imshow(rest, cmap="Blues", norm=scale, aspect="auto", interpolation="none")
        figure.colorbar(image, ax=axes, label="B(1) - I", ticks=MaxNLocator(3))
        if len(words) <= _MOST_LABELS:
            names = [shortened(printable(label), 16) for label in labels]
            slant: dict[str, Any] = {"rotation": 45, "ha": "right"} if len(words) > 5 else {}
            axes.set_xticks(range(len(words)), names, parse_math=False, fontsize=9, **slant)
            axes.set_yticks(range(len(words)), names, parse_math=False, fontsize=9)
        if len(words) <= 8:
            for (row, column), value in np.ndenumerate(matrix):
                colour = "white" if rest[row, column] > 0.3 * rest.max() else "black"
                axes.text(column, row, f"{value:.3g}", ha="center", va="center", color=colour)
        axes.set(xlabel="Word that ends", ylabel="Word that starts")
        axes.set_title("Correlation matrix B(1)", loc="left", fontweight="bold")


# The observed grid, carried on to the longest wait that a float allows.
_EDGES = np.concatenate(
    [[0], WAIT_GRID, WAIT_GRID[-1] * 2 ** np.arange(0.5, math.log2(limits.LARGEST) - 38, 0.5)]
)


def as_svg(figure: Figure) -> bytes:
    """The same bytes on every run. Text stays text, so the reader's fonts supply any script."""
    image = io.BytesIO()
    with (
        matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "motifwait"}),
        warnings.catch_warnings(),
    ):
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(image, format="svg", dpi=150, metadata={"Date": None, "Creator": None})
    return image.getvalue()


def _dress(axes: Axes, title: str, **font: Any) -> None:
    font.setdefault("fontweight", "bold")
    axes.set_title(title, loc="left", parse_math=False, **font)
    axes.spines[["top", "right"]].set_visible(False)


def _legend(figure: FigureBase, axes: Axes) -> None:
    entries = axes.get_legend_handles_labels()
    figure.legend(*entries, loc="outside lower center", ncols=2, frameon=False, fontsize=9)


def _share(chance: float) -> str:
    return f"{100 * chance:.3g}%" if chance >= 1e-5 or not chance else f"{chance:.2g}"


def _wait_label(wait: float, _position: int | None) -> str:
    return f"{wait:,g}" if wait < 1e5 else f"{wait:.0e}".replace("e+0", "e").replace("e+", "e")
