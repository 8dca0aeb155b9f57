"""The two ways to run a race: on a background, and straight from sequences."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from motifwait.alphabet import DNA
from motifwait.arrays import Array
from motifwait.backgrounds.background import (
    Background,
    check_countable,
    check_estimation,
    estimated,
)
from motifwait.contest import Contest, Prediction, Within
from motifwait.errors import BackgroundError, MotifwaitError, Notes, plural, some_of
from motifwait.files.reading import Progress
from motifwait.motifs.motif_set import Motifs, MotifSet
from motifwait.observed.hits import Hits
from motifwait.observed.walk import Course, Walk
from motifwait.results import Race, Run
from motifwait.sequences.counts import WindowCount, WordCounts, count_window, count_words
from motifwait.sequences.letters import Rules
from motifwait.sequences.reader import Reader, Sequences
from motifwait.sequences.windows import by_record, windows
from motifwait.sequences.workers import Workers


def race(
    motifs: MotifSet | Motifs,
    background: Background,
    *,
    both_strands: bool = False,
    reduce: bool = False,
    after: str | None = None,
    within: Within | None = None,
    exact: bool = False,
    observed: Sequences | None = None,
) -> Race:
    """Race the motifs on a background.

    Args:
        motifs: a MotifSet, or anything that makes one.
        background: the model of the text.
        both_strands: add each word's reverse complement to its motif.
        reduce: keep motifs that can never win as rows with no chance, instead of refusing.
        after: start where this has just ended: a listed motif's name, an enzyme or a pattern.
        within: a range of waits for `p_first_within`: `500`, `(200, 400)` or `"48503-"`.
        exact: give fractions (order 0). A background with symbols always gives formulas.
        observed: sequences on which to run the same race. Masked bases are skipped in them if
            they were in the background's.
    """
    if not isinstance(background, Background):
        raise BackgroundError("the second argument is a Background; see Background.from_sequences")
    estimate = background._estimate
    options: dict[str, Any] = {"after": after, "within": within, "exact": exact}
    options |= {"both_strands": both_strands, "reduce": reduce}
    if observed is not None and observed is not False:  # type: ignore[comparison-overlap]
        masked = bool(estimate and estimate.census.masked)
        options |= {"background": background, "observed": True, "skip_masked": masked}
        (result,) = scan(observed, motifs, **options)
        return result
    run = _start_run(motifs, background, background.order, options)
    census = estimate.census if estimate else None
    return Race(run, Prediction(run.contest, background), Notes(), census=census)


def scan(
    sequences: Sequences,
    motifs: MotifSet | Motifs,
    *,
    order: int = 0,
    pseudocount: float | None = None,
    skip_masked: bool = False,
    background: Background | None = None,
    per_record: bool = False,
    observed: bool = False,
    both_strands: bool = False,
    reduce: bool = False,
    after: str | None = None,
    within: Within | None = None,
    exact: bool = False,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Iterator[Race]:
    """Read the sequences once, and yield one race or, with `per_record`, one for each record.

    The background is estimated as by `Background.from_sequences`, unless one is given to hold
    the sequences against. With `observed`, the race is run on the real sequence as well.
    `progress` is called with the size of each block read. The rest is as for `race`.
    """
    check_estimation(order, pseudocount)
    if background is not None:
        if not observed or order or pseudocount is not None:
            raise BackgroundError("a given background needs observed=True, and has its own order")
        if background.alphabet != DNA or not background._tables:
            raise BackgroundError("--observed needs a background of A, C, G and T, in numbers")
    options = {"after": after, "within": within, "exact": exact, "both_strands": both_strands}
    options |= {"reduce": reduce, "skip_masked": skip_masked, "per_record": per_record}
    run = _start_run(motifs, background, background.order if background else order, options)
    run.options |= {"observed": observed} | ({} if background else {"pseudocount": pseudocount})
    survey = _Survey(run, background, order, pseudocount, observed)
    return survey.races(sequences, skip_masked, per_record, threads, progress)


def _start_run(
    motifs: MotifSet | Motifs, background: Background | None, order: int, options: dict[str, Any]
) -> Run:
    alphabet = background.alphabet if background else DNA
    both_strands, reduce = options["both_strands"], options["reduce"]
    if isinstance(motifs, MotifSet):
        motifs = motifs._adapted(alphabet, both_strands, reduce)
    else:
        motifs = MotifSet(motifs, both_strands=both_strands, reduce=reduce, alphabet=alphabet)
    exact = options["exact"] or bool(background and not background._tables)
    contest = Contest(motifs, options["after"], options["within"], exact)
    contest.check(order)
    options = options | {
        "order": order,
        "both_strands": motifs._both_strands,
        "reduce": motifs._reduce,
        "motifs": dict(zip(motifs.names, motifs.patterns, strict=True)),
    }
    return Run(contest, options, paths=motifs._paths + (background._paths if background else []))


class _Survey:
    """One pass over the sequences that counts their words and, if asked, runs the real races."""

    def __init__(
        self,
        run: Run,
        background: Background | None,
        order: int,
        pseudocount: float | None,
        observed: bool,
    ) -> None:
        self._run, self._order, self._pseudocount = run, order, pseudocount
        contest = run.contest
        self._given = Prediction(contest, background) if background else None
        self._course = None
        if observed:
            self._course = Course(
                [motif.words for motif in contest.motifs._motifs],
                [bool(words) for words in contest.racers],
                contest.marker.words if contest.marker else (),
                contest.within,
                order,
            )
        self._overlap = self._course.finder.overlap if self._course else order

    def races(
        self,
        sequences: Sequences,
        skip_masked: bool,
        per_record: bool,
        threads: int | None,
        progress: Progress | None,
    ) -> Iterator[Race]:
        run = self._run
        with Workers(threads) as workers:
            reader = Reader(
                sequences,
                rules=Rules(skip_masked, not (self._order or self._course or per_record)),
                notes=run.notes,
                workers=workers,
                progress=progress,
                paths=run.paths,
            )
            if per_record:
                yield from self._record_races(reader, workers)
                return
            if self._course:
                counts, walk = self._read((chunk.codes for chunk in reader), workers)
            else:
                counts, walk = count_words(reader, self._order, workers), None
        yield self._race(counts, walk, some_of(reader.names), Notes(), None)

    def _record_races(self, reader: Reader, workers: Workers) -> Iterator[Race]:
        raised: dict[str, list[str]] = defaultdict(list)
        first_failure, solved = None, False
        for record, runs in by_record(reader):
            counts, walk = self._read(runs, workers)
            notes = Notes(quiet=True)
            try:
                result = self._race(counts, walk, reader.names[-1], notes, record)
                solved = True
            except MotifwaitError as error:
                first_failure = first_failure or error
                notes = Notes(quiet=True)
                notes.add(f"NA rows: {getattr(error, 'cause', error)}", type(error).__name__)
                result = Race(
                    self._run, None, notes, walk=walk, census=counts.census, record=record
                )
            for message, kind in notes.kinds.items():
                records = raised[kind]
                records.append(record if records else f"{record}: {message}")
            yield result
        if first_failure and not solved:
            raise first_failure
        for first, *others in raised.values():
            likewise = f" (likewise {plural(len(others), 'record')}: {some_of(others, 5)})"
            self._run.notes.add(f"record {first}{likewise if others else ''}")

    def _read(self, runs: Iterable[Array], workers: Workers) -> tuple[WordCounts, Walk | None]:
        counts = WordCounts(self._order)
        walk = Walk(self._course) if self._course else None
        for count, hits in workers.map(self._examine, windows(runs, self._overlap)):
            counts.add(count)
            if walk and hits:
                walk.add(hits)
        return counts, walk

    def _examine(self, window: Array) -> tuple[WindowCount, Hits | None]:
        count = count_window(window[self._overlap - self._order :], self._order)
        return count, self._course.finder.find(window) if self._course else None

    def _race(
        self, counts: WordCounts, walk: Walk | None, name: str, notes: Notes, record: str | None
    ) -> Race:
        check_countable(counts.census, name)
        prediction = self._given
        if prediction is None:
            background = estimated(counts, self._pseudocount, name, notes)
            background._paths = self._run.paths
            prediction = Prediction(self._run.contest, background)
        return Race(self._run, prediction, notes, walk=walk, census=counts.census, record=record)
