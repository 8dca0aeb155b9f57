"""The Background class: a Markov model of the text."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from numbers import Integral
from typing import Any

import numpy as np

from motifwait import limits
from motifwait.alphabet import DNA
from motifwait.arrays import Array
from motifwait.backgrounds.frequencies import checked_frequencies, gc_frequencies
from motifwait.backgrounds.meme import MemeFile, meme_lines, parse_meme
from motifwait.errors import BackgroundError, FileError, LimitError, Notes, some_of
from motifwait.files.reading import PathLike, Progress, Readable, name_of, read_text
from motifwait.files.writing import Outputs, check_targets
from motifwait.sequences.counts import Census, WordCounts, count_words
from motifwait.sequences.letters import Rules
from motifwait.sequences.reader import Reader, Sequences
from motifwait.sequences.workers import Workers

# With fewer than this for each word, the estimate of a word's weight is mostly noise.
_COUNTS_PER_WORD = 10


@dataclass(frozen=True)
class Estimate:
    """What a background was estimated from: a table of counts for each order."""

    counts: list[Array]
    pseudocount: float | None
    census: Census

    def pseudocount_at(self, order: int) -> float:
        if self.pseudocount is None:
            return 0.1 if order else 0.0
        return self.pseudocount

    def weights(self, order: int) -> Array:
        padded = self.counts[order] + self.pseudocount_at(order)
        weights: Array = padded / padded.sum()
        return weights


class Background:
    """A Markov model of the text. Make one with a `from_...` method.

    Attributes:
        alphabet: the letters, as one string; "ACGT" for DNA.
        order: how many letters of context set the odds of the next one.
    """

    def __init__(
        self,
        alphabet: str,
        tables: Mapping[int, Array],
        *,
        frequencies: list[Any] | None = None,
        estimate: Estimate | None = None,
        notes: Notes | None = None,
    ) -> None:
        self.alphabet = alphabet
        self.order = max(tables, default=0)
        self._tables = tables
        self._frequencies = frequencies
        self._estimate = estimate
        self._notes = notes or Notes()
        self._paths: list[str] = []

    @classmethod
    def from_sequences(
        cls,
        sequences: Sequences,
        order: int = 0,
        *,
        pseudocount: float | None = None,
        skip_masked: bool = False,
        threads: int | None = None,
        progress: Progress | None = None,
    ) -> "Background":
        """Estimate the model from paths, open files, SeqRecords or Seqs, which are pooled.

        The words of `order + 1` letters are counted on the strand as given, and `pseudocount`
        (by default 0 at order 0, and 0.1 above) is added to each. `progress` is called with the
        size of each block read.
        """
        check_estimation(order, pseudocount)
        notes = Notes()
        with Workers(threads) as workers:
            reader = Reader(
                sequences,
                rules=Rules(skip_masked, totals_only=not order),
                notes=notes,
                workers=workers,
                progress=progress,
            )
            counts = count_words(reader, order, workers)
        background = estimated(counts, pseudocount, some_of(reader.names), notes)
        background._paths = reader.paths
        return background

    @classmethod
    def from_frequencies(cls, frequencies: Mapping[Any, Any] | str) -> "Background":
        """Independent letters, as `{"H": 0.5, "T": 0.5}` or `"H=1/2,T=1/2"`.

        Values are floats, Fractions, text or SymPy expressions. Letters other than DNA bases
        make a literal alphabet, without IUPAC codes.
        """
        notes = Notes()
        checked = checked_frequencies(frequencies, notes)
        values = list(checked.values())
        symbolic = any(getattr(value, "free_symbols", None) for value in values)
        tables = {} if symbolic else {0: np.array([float(value) for value in values])}
        return cls("".join(checked), tables, frequencies=values, notes=notes)

    @classmethod
    def from_gc(cls, gc: Any) -> "Background":
        """Independent bases with this GC content: 0.41, "41%", a Fraction or a symbol."""
        return cls.from_frequencies(gc_frequencies(gc))

    @classmethod
    def from_file(cls, file: Readable) -> "Background":
        """Read a MEME background file. Its longest words are the model."""
        notes = Notes()
        content = parse_meme(read_text(file, notes), name_of(file), notes)
        estimate = _restored_estimate(content)
        background = cls(content.alphabet, content.tables, estimate=estimate, notes=notes)
        background._paths = [name_of(file)]
        if estimate:
            _note_if_short(estimate, notes)
        return background

    def save(self, path: PathLike) -> None:
        """Write a MEME background file, which gives the same answers when read back."""
        check_targets([path], self._paths)
        with Outputs() as outputs:
            outputs.write(path, self._meme_lines())

    @property
    def frequencies(self) -> dict[str, Any]:
        """Each letter's frequency, as a float; as given, if the model has symbols."""
        if not self._tables:
            return dict(zip(self.alphabet, self._exact_frequencies, strict=True))
        weights = self._at_order(0)._weights
        return dict(zip(self.alphabet, (weights / weights.sum()).tolist(), strict=True))

    def __repr__(self) -> str:
        return f"<Background of order {self.order} on {self.alphabet}>"

    @property
    def _weights(self) -> Array:
        if not self._tables:
            raise BackgroundError("this background has symbols; this needs one in numbers")
        return self._tables[self.order]

    @cached_property
    def _exact_frequencies(self) -> list[Any]:
        """Fractions or formulas, for a model of order 0."""
        if self._frequencies is not None:
            return self._frequencies
        if self._estimate:
            extra = Fraction(repr(self._estimate.pseudocount_at(0)))
            weights = [count + extra for count in self._estimate.counts[0].tolist()]
        else:
            weights = [Fraction(repr(weight)) for weight in self._weights.tolist()]
        total = sum(weights)
        return [weight / total for weight in weights]

    def _at_order(self, order: int) -> "Background":
        """The model of a lower order from the same source."""
        if order == self.order:
            return self
        table = self._tables.get(order)
        if table is None:
            table = self._weights.reshape(len(self.alphabet) ** (order + 1), -1).sum(axis=1)
        return Background(self.alphabet, {order: table}, estimate=self._estimate)

    def _meme_lines(self) -> Iterator[str]:
        if "#" in self.alphabet:
            raise BackgroundError("a MEME file cannot hold the letter '#'; choose another")
        facts = {}
        if estimate := self._estimate:
            facts = {key: str(value) for key, value in vars(estimate.census).items()}
            facts["words"] = "/".join(str(table.sum()) for table in estimate.counts)
            facts["pseudocount"] = str(estimate.pseudocount).replace("None", "default")
        tables = {order: self._at_order(order)._weights for order in range(self.order + 1)}
        return meme_lines(MemeFile(self.alphabet, tables, facts))


def check_estimation(order: int, pseudocount: float | None) -> None:
    if not isinstance(order, Integral) or order < 0:
        raise BackgroundError(f"the order is {order!r}; it must be a whole number from 0")
    if order > limits.ORDER:
        raise LimitError(f"the order is {order}; the limit is order {limits.ORDER}")
    if pseudocount is not None and not (pseudocount == 0 or 1e-100 <= pseudocount <= 1e100):
        raise BackgroundError(f"the pseudocount is {pseudocount}; use 0, or 1e-100 to 1e100")


def estimated(counts: WordCounts, pseudocount: float | None, name: str, notes: Notes) -> Background:
    """The background from finished counts. `name` says in messages what was counted."""
    census, order = counts.census, counts.order
    tables = counts.tables()
    check_countable(census, name)
    if not tables[-1].any():
        raise FileError(name, f"nothing to count: no {order + 1} bases in a row; lower --order")
    if census.unknown:
        notes.add(f"{census.unknown:,} unknown bases (N and the like) were skipped", "unknown")
    if census.masked:
        notes.add(f"{census.masked:,} masked (lower-case) bases were skipped", "masked")
    estimate = Estimate(tables, None if pseudocount is None else float(pseudocount), census)
    _note_if_short(estimate, notes)
    weights = {lower: estimate.weights(lower) for lower in range(order + 1)}
    return Background(DNA, weights, estimate=estimate, notes=notes)


def check_countable(census: Census, name: str) -> None:
    if census.bases:
        return
    if census.masked:
        cause = "--skip-masked removed every base, as all are lower case; leave it out"
    else:
        cause = "every base is unknown (N or the like)" if census.unknown else "it has no bases"
    raise FileError(name, f"nothing to count: {cause}")


def _note_if_short(estimate: Estimate, notes: Notes) -> None:
    order = len(estimate.counts) - 1
    counted, words = int(estimate.counts[order].sum()), 4 ** (order + 1)
    if counted < _COUNTS_PER_WORD * words:
        supported = math.floor(math.log(counted / _COUNTS_PER_WORD, 4)) - 1
        advice = f"; it supports order {supported}" if supported >= 0 else ""
        notes.add(
            f"the sequence is too short for order {order}: {counted:,} words were counted "
            f"to estimate {words:,} weights{advice}",
            "short",
        )


def _restored_estimate(content: MemeFile) -> Estimate | None:
    """The counts behind a file that motifwait saved, unless it has been edited since."""
    facts = content.facts
    try:
        census = Census(**{key: int(facts[key]) for key in vars(Census())})
        pseudocount = None if facts["pseudocount"] == "default" else float(facts["pseudocount"])
        estimate = Estimate([], pseudocount, census)
        for order, total in enumerate(map(int, facts["words"].split("/"))):
            table, extra = content.tables[order], estimate.pseudocount_at(order)
            counts = np.rint(table * (total + extra * len(table)) - extra).astype(np.int64)
            estimate.counts.append(counts)
            if total < 1 or not np.allclose(estimate.weights(order), table, rtol=1e-14, atol=0):
                return None
    except (KeyError, ValueError):
        return None
    return estimate if len(estimate.counts) == len(content.tables) else None
