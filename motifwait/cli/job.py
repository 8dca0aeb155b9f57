"""From checked options to calls of the library."""

import io
import shutil
import sys
from pathlib import Path
from typing import Any

import click

from motifwait.alphabet import DNA
from motifwait.backgrounds.background import Background
from motifwait.cli.console import Console
from motifwait.columns import Table
from motifwait.contest import read_range
from motifwait.errors import MotifError, Notes
from motifwait.files.writing import Outputs, check_targets
from motifwait.motifs.enzymes import split_enzymes
from motifwait.motifs.motif_file import read_motif_file
from motifwait.motifs.motif_set import MotifSet
from motifwait.motifs.patterns import split_typed
from motifwait.racing import race, scan
from motifwait.report.folder import FILE_NAMES, Report
from motifwait.report.text import aligned_lines, tsv_lines


def run_job(options: dict[str, Any], given: list[str], command: str, console: Console) -> None:
    sequences, folder, saved = options["sequences"], options["outdir"], options["save_background"]
    output = None if options["output"] == "-" else options["output"]
    _check_range(options["within"])
    targets = [output, saved, *(Path(folder, name) for name in FILE_NAMES if folder)]
    inputs = [*sequences, *options["motif_file"], options["background"]]
    check_targets(filter(None, targets), filter(None, inputs))

    background = _given_background(options)
    motifs = _motif_set(options, given, background.alphabet if background else DNA)
    question = {name: options[name] for name in ("after", "within", "exact")}
    reading = {name: options[name] for name in ("pseudocount", "skip_masked", "threads")}
    reading["order"] = options["order"] or 0
    report = None
    with console.progress(sequences) as reading["progress"]:
        if motifs is None:
            background = background or Background.from_sequences(sequences, **reading)
        elif background and not sequences:
            report = Report([race(motifs, background, **question)], full=bool(folder))
        else:
            reading |= {name: options[name] for name in ("per_record", "observed")}
            races = scan(sequences, motifs, background=background, **reading, **question)
            report = Report(races, full=bool(folder))

    with Outputs() as outputs:
        if saved and (model := report.race.background if report else background):
            outputs.write(saved, model._meme_lines())
        if report and folder:
            report.write(Path(folder), outputs, command)
        if report and output:
            outputs.write(output, tsv_lines(report.table))
    if report and not output:
        _print(report.table)


def _check_range(within: str | None) -> None:
    try:
        if within is not None:
            read_range(within)
    except MotifError as error:
        raise click.BadParameter(str(error), param_hint="--within") from None


def _given_background(options: dict[str, Any]) -> Background | None:
    makers: dict[str, Any] = {
        "frequencies": Background.from_frequencies,
        "gc": Background.from_gc,
        "background": Background.from_file,
    }
    return next((make(options[n]) for n, make in makers.items() if options[n] is not None), None)


def _motif_set(options: dict[str, Any], given: list[str], alphabet: str) -> MotifSet | None:
    notes = Notes()
    readers: dict[str, Any] = {
        "motifs": lambda text: split_typed(text, notes),
        "motif_file": lambda path: read_motif_file(path, alphabet, notes),
        "enzymes": split_enzymes,
    }
    values = {name: iter(options[name]) for name in readers}
    lists = [readers[name](next(values[name])) for name in given if name in readers]
    if not lists:
        return None
    motifs = MotifSet(
        [entry for entries in lists for entry in entries],
        both_strands=options["both_strands"],
        reduce=options["reduce"],
        alphabet=alphabet,
    )
    motifs._notes.include(notes)
    motifs._paths = list(options["motif_file"])
    return motifs


def _print(table: Table) -> None:
    stream = sys.stdout
    on_terminal = stream.isatty()
    if isinstance(stream, io.TextIOWrapper):
        stream.reconfigure(encoding=None if on_terminal else "utf-8", errors="replace")
    width = shutil.get_terminal_size().columns
    stream.writelines(aligned_lines(table, width) if on_terminal else tsv_lines(table))
    stream.flush()
