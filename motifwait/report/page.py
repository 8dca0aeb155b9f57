"""report.html: one file that needs nothing else."""

import base64
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from motifwait.cells import brief, percent, printable, rounded
from motifwait.columns import Table
from motifwait.errors import shortened
from motifwait.observed.verdict import FALSE_ALARM
from motifwait.report import findings
from motifwait.results import Race

_ROWS_IN_VIEW = 20
_MOST_ROWS = 300

_HEADINGS = {
    "record": "Record",
    "motif": "Motif",
    "pattern": "Pattern",
    "p_first": "Chance of being first",
    "mean_wait_if_first": "Mean wait if first",
    "sd_wait_if_first": "SD if first",
    "mean_wait_alone": "Mean wait alone",
    "p_first_within": "First and within the range",
}
_RECORD_HEADINGS = {"mean_wait_any": "Mean wait for any", "observed_p_first": "Observed chance"}


def render_page(
    race: Race, table: Table, summary: Table, run: dict[str, Any], with_law: bool
) -> str:
    """The page for all rows of `table`, with the plots and comparisons of one race."""
    environment = Environment(
        loader=PackageLoader("motifwait.report", ""),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(brief=brief, rounded=rounded, percent=_percent, short=_short)
    headings = _HEADINGS | (_RECORD_HEADINGS if "record" in table else {})
    rows = list(range(len(table["motif"])))
    if len(rows) > _ROWS_IN_VIEW and "record" not in table:
        rows.sort(key=lambda row: -table["p_first"][row])
    images = {}
    if with_law:
        plots = race._plots()
        images = {name: base64.b64encode(plots.svg(name)).decode() for name in plots.parts}
    comparisons = race._comparisons
    if len(comparisons) > _ROWS_IN_VIEW:
        comparisons = sorted(comparisons, key=lambda found: -abs(found.gap or 0))
    return environment.get_template("page.html").render(
        race=race,
        contest=race._run.contest,
        background=race.background,
        answer=findings.answer(race),
        verdict=findings.verdict(race),
        differs=any(found.differs for found in comparisons),
        differences=findings.differences(race),
        comparisons=comparisons,
        shown=findings.shown,
        names=race.motifs.names,
        columns=race._columns,
        false_alarm=FALSE_ALARM,
        ladder=findings.ladder(race),
        headings={name: title for name, title in headings.items() if name in table},
        table=table,
        rows=rows,
        rows_in_view=_ROWS_IN_VIEW,
        most_rows=_MOST_ROWS,
        summary={name: values[0] for name, values in summary.items()},
        images=images,
        run=run,
    )


def _percent(value: Any) -> str:
    return percent(value) if isinstance(value, float) else brief(value)


def _short(value: Any, most: int = 48) -> str:
    return shortened(printable(str(value)), most)
