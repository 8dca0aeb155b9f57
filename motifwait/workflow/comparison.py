"""The plot that compares the genomes."""

import csv
import math
from collections import defaultdict
from decimal import Decimal

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from motifwait.errors import shortened
from motifwait.files.writing import Outputs
from motifwait.plots import OBSERVED, PREDICTED, as_svg

_MOST_MOTIFS = 4
_MOST_NAMES = 50


def draw_comparison(table: str, target: str) -> None:
    """A row for each genome; a panel for the mean wait, and one for each likely winner."""
    by_motif: dict[str, list[dict[str, str]]] = defaultdict(list)
    with open(table, encoding="utf-8", newline="") as handle:
        for row in csv.DictReader(handle, delimiter="\t"):
            by_motif[row["motif"]].append(row)
    shares = {name: np.nansum(_values(rows, "p_first")) for name, rows in by_motif.items()}
    likeliest = sorted(shares, key=lambda name: -shares[name])[:_MOST_MOTIFS]
    genomes = by_motif[likeliest[0]]
    panels = [("Mean wait", genomes, "mean_wait_any")]
    if len(by_motif) > 1:
        panels += [(f"{shortened(m, 18)} first", by_motif[m], "p_first") for m in likeliest]

    named = len(genomes) <= _MOST_NAMES
    size = (2 + 2.3 * len(panels), 1.6 + 0.25 * min(len(genomes), _MOST_NAMES))
    figure = Figure(size, layout="constrained")
    places = np.arange(1, len(genomes) + 1)
    grid = figure.subplots(1, len(panels), sharey=True, squeeze=False)[0]
    for axes, (title, rows, column) in zip(grid, panels, strict=True):
        style = {"markersize": 6 if named else 2, "rasterized": not named}
        for prefix, mark, colour in (("", "o", PREDICTED), ("observed_", "x", OBSERVED)):
            if prefix + column in rows[0]:
                values = _values(rows, prefix + column)[: len(places)]
                axes.plot(
                    values, places, mark, color=colour, label=prefix[:-1] or "predicted", **style
                )
        axes.set_title(title, parse_math=False)
        axes.set_xlim(0, axes.get_xlim()[1] * 1.05)
        axes.locator_params(axis="x", nbins=4)
        axes.grid(color="#e4e4e4")
        if column == "p_first":
            axes.xaxis.set_major_formatter(PercentFormatter(1))
    grid[0].set_ylim(len(places) + 0.7, 0.3)
    if named:
        labels = (" ".join(filter(None, [row["sample"], row.get("record")])) for row in genomes)
        grid[0].set_yticks(places, [shortened(label, 30) for label in labels], parse_math=False)
    else:
        grid[0].set_ylabel("Genomes, in the order of the sheet")
    figure.legend(*grid[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    with Outputs() as outputs:
        outputs.write(target, [as_svg(figure).decode()])


def _values(rows: list[dict[str, str]], column: str) -> list[float]:
    """Cells as floats, be they decimals, fractions or NA."""
    values = []
    for top, _, bottom in (row[column].partition("/") for row in rows):
        values.append(math.nan if top == "NA" else float(Decimal(top) / Decimal(bottom or 1)))
    return values
