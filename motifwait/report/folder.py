"""Gathering races into tables, and writing the report folder."""

import json
import os
import platform
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from motifwait import limits
from motifwait.columns import Table
from motifwait.errors import BackgroundError, LimitError, MotifwaitError, Notes
from motifwait.files.reading import PathLike
from motifwait.files.writing import Outputs, check_targets
from motifwait.report import tables
from motifwait.report.text import tsv_lines
from motifwait.results import Race
from motifwait.version import __version__

_TABLES = ("motifs", "summary", "background", "correlation", "distribution")
FILE_NAMES = (*(f"{name}.tsv" for name in _TABLES), "run.json", "report.html")

_RUN_FORMAT = 1
# With --per-record, the larger tables take no more records once they have this many rows.
_MOST_ROWS = 200_000


def write_report(races: Race | Iterable[Race], folder: PathLike) -> None:
    """Write the files of `--outdir` for a race, or for the races of one `scan`."""
    report = Report([races] if isinstance(races, Race) else races, full=True)
    check_targets([Path(folder, name) for name in FILE_NAMES], report.race._run.paths)
    with Outputs() as outputs:
        report.write(Path(folder), outputs, None)


class Report:
    """Keeps the races' rows but only one race, so that many records take little memory."""

    def __init__(self, races: Iterable[Race], *, full: bool) -> None:
        self._tables: dict[str, Table] = {name: {} for name in _TABLES}
        self._notes = Notes()
        shown = run = None
        for race in races:
            run = run or race._run
            if race._run is not run:
                raise MotifwaitError("a report holds one race, or the races of one scan")
            self._append("motifs", race._columns, None)
            if full:
                self._add_details(race)
            if race.background and (shown is None or _bases(race) > _bases(shown)):
                shown = race
        if shown is None:
            raise MotifwaitError("there is no race to report; a scan can be read only once")
        self.race = shown

    @property
    def table(self) -> Table:
        return self._tables["motifs"]

    def write(self, folder: Path, outputs: Outputs, command: str | None) -> None:
        from motifwait.report.page import render_page

        for name, table in self._tables.items():
            if table:
                outputs.write(folder / f"{name}.tsv", tsv_lines(table))
            else:
                outputs.remove(folder / f"{name}.tsv")
        run = self._run_record(command)
        outputs.write(folder / "run.json", [json.dumps(run, indent=2, default=str), "\n"])
        with_law = self._has_law(self.race)
        summary = tables.summary_table(self.race, with_law)
        page = render_page(self.race, self.table, summary, run, with_law)
        outputs.write(folder / "report.html", [page])

    def _add_details(self, race: Race) -> None:
        with_law = self._has_law(race)
        self._append("summary", tables.summary_table(race, with_law), race.record)
        if race.background is None:
            return
        makers = {"background": tables.background_table}
        if race._prediction.has_matrix:
            makers["correlation"] = tables.correlation_table
        elif not race.background.order and len(race.motifs) > limits.MATRIX_WORDS:
            self._notes.add(f"no correlation.tsv: its limit is {limits.MATRIX_WORDS} words")
        if with_law:
            makers["distribution"] = tables.distribution_table
        for name, make in makers.items():
            if len(self._tables[name].get("record", ())) < _MOST_ROWS:
                self._append(name, make(race), race.record)
            else:
                self._notes.add(f"{name}.tsv has only the records that fill {_MOST_ROWS:,} rows")

    def _has_law(self, race: Race) -> bool:
        """An exact race can be beyond what the distribution, which is in floats, can hold."""
        if race.background is None:
            return False
        if race._prediction.symbolic:
            raise BackgroundError("a report needs a background in numbers, not symbols")
        try:
            return bool(race._prediction.solution)
        except LimitError:
            self._notes.add("no distribution, quantiles or plots: this race is beyond floats")
            return False

    def _append(self, name: str, rows: Table, record: str | None) -> None:
        if record is not None:
            rows = {"record": [record] * len(next(iter(rows.values())))} | rows
        for column, values in rows.items():
            self._tables[name].setdefault(column, []).extend(values)

    def _run_record(self, command: str | None) -> dict[str, Any]:
        from importlib.metadata import version

        race, run = self.race, self.race._run
        versions = {"motifwait": __version__, "python": platform.python_version()}
        versions |= {name: version(name) for name in ("biopython", "numpy", "scipy")}
        notes = (
            race.notes if race.record is None else race.motifs._notes.messages + run.notes.messages
        )
        background = race._prediction.background
        return {
            "format": _RUN_FORMAT,
            "versions": versions,
            "command": command,
            "options": run.options | {"within": _range_text(run.contest.within)},
            "inputs": [
                {"path": path, "bytes": os.path.getsize(path) if os.path.isfile(path) else None}
                for path in dict.fromkeys(run.paths)
            ],
            "frequencies": background.frequencies if race.record is None else None,
            "notes": notes + self._notes.messages,
        }


def _bases(race: Race) -> int:
    return race._census.bases if race._census else 0


def _range_text(within: tuple[int, float] | None) -> str | None:
    return within and f"{within[0]}-{within[1]}".removesuffix("inf")
