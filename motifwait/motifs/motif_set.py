"""The MotifSet class: motifs that have been read and checked."""

import copy
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias

from motifwait import limits
from motifwait.alphabet import DNA, as_dna, is_dna
from motifwait.errors import LimitError, MotifError, Notes, shortened, some_of
from motifwait.files.reading import Readable, name_of
from motifwait.motifs import correlation
from motifwait.motifs.automaton import Automaton, build_automaton
from motifwait.motifs.enzymes import find_enzyme, split_enzymes, suggestion
from motifwait.motifs.motif_file import read_motif_file
from motifwait.motifs.patterns import (
    Entry,
    Motif,
    guess_alphabet,
    is_pattern,
    read_motif,
    split_typed,
)
from motifwait.motifs.shadows import describe_shadows, shadowed_motifs

if TYPE_CHECKING:
    import pandas as pd

Motifs: TypeAlias = str | Iterable[Any] | Mapping[Any, Any]


class _Letters(Protocol):
    """As much of a Background as the correlation matrices need."""

    alphabet: str
    order: int

    @property
    def _exact_frequencies(self) -> list[Any]: ...


class MotifSet:
    """Motifs to race, checked to be reduced: each must be able to win on some text.

    Args:
        motifs: `["ACG", "chi=GCTGGTGG"]`, `{"stop": "TAA|TAG|TGA"}`, or the text of `--motifs`.
        file: a motif file; its motifs follow `motifs`.
        enzymes: names of restriction enzymes, last in the set and always on both strands.
        both_strands: add each word's reverse complement to its motif.
        reduce: keep motifs that can never win as rows with no chance, instead of refusing.
        alphabet: literal letters. By default the set is checked as DNA (or as coin tosses, or
            other letters that cannot be DNA), and read again in the alphabet of its background.
    """

    def __init__(
        self,
        motifs: Motifs = (),
        *,
        file: Readable | None = None,
        enzymes: str | Iterable[Any] = (),
        both_strands: bool = False,
        reduce: bool = False,
        alphabet: str | None = None,
    ) -> None:
        alphabet = DNA if alphabet and is_dna(alphabet) else alphabet
        self._given_notes = Notes()
        self._entries = _entries(motifs, self._given_notes)
        self._paths = [] if file is None else [name_of(file)]
        if file is not None:
            self._entries += read_motif_file(file, alphabet or DNA, self._given_notes)
        for names in [enzymes] if isinstance(enzymes, str) else enzymes:
            self._entries += split_enzymes(str(names))
        self._both_strands = both_strands
        self._reduce = reduce
        if not self._entries:
            raise MotifError("no motifs were given; list some, like ACG,ATG,AG")
        if len(self._entries) > limits.MOTIFS:
            raise LimitError(
                f"{len(self._entries):,} motifs were given; the limit is {limits.MOTIFS:,} motifs"
            )
        self._read(alphabet or (DNA if both_strands else guess_alphabet(self._entries)))

    @property
    def names(self) -> list[str]:
        """The motifs' names, in order."""
        return [motif.name for motif in self._motifs]

    @property
    def patterns(self) -> list[str]:
        """Each motif's words, joined by `|`."""
        return [motif.pattern for motif in self._motifs]

    @property
    def shadowed(self) -> list[str]:
        """The names of the motifs that `reduce` took out of the race."""
        return [self._motifs[index].name for index in self._shadowed]

    def correlation_matrix(self, background: _Letters, s: Any = None) -> "pd.DataFrame":
        """The paper's B(s), for plain words at order 0: formulas in `s`, or values at a given s.

        Row A, column B sums over the overlaps of A's start with B's end. Values are floats if
        `s` is a float, and exact otherwise.
        """
        import sympy

        labels, words, frequencies = self._plain_words(background)
        variable = sympy.Symbol("s") if s is None else s
        cells = []
        for word in words:
            chances = correlation.suffix_chances(word, frequencies)
            row = correlation.correlation_row(word, words, chances)
            cells.append([correlation.value_at(polynomial, variable) for polynomial in row])
        if s is None:
            cells = [[sympy.sympify(cell) for cell in row] for row in cells]
        return _labelled(cells, labels)

    def conway_matrix(self, background: _Letters) -> "pd.DataFrame":
        """Conway's numbers, exact: row A, column B holds the paper's B * A."""
        labels, words, frequencies = self._plain_words(background)
        return _labelled([correlation.conway_row(w, words, frequencies) for w in words], labels)

    def __len__(self) -> int:
        return len(self._motifs)

    def __iter__(self) -> Iterator[str]:
        return iter(self.names)

    def __repr__(self) -> str:
        return f"<MotifSet of {some_of([motif.label for motif in self._motifs])}>"

    def _read(self, alphabet: str) -> None:
        self._alphabet = alphabet
        self._notes = Notes()
        self._notes.include(self._given_notes)
        self._motifs = [
            read_motif(entry, alphabet, self._both_strands, self._notes) for entry in self._entries
        ]
        self._automaton: Automaton = build_automaton([m.words for m in self._motifs], alphabet)
        self._shadowed = shadowed_motifs(self._automaton, len(self._motifs))
        self._check_reduced()
        self._check_names()
        out = set(self._shadowed)
        ties = [pair for pair in self._automaton.ties if out.isdisjoint(pair)]
        if ties:
            pairs = [f"{self._motifs[a].name} over {self._motifs[b].name}" for a, b in ties]
            self._notes.add(
                "some motifs can tie, by ending on the same letter; the shorter word wins, "
                f"then the motif listed first: {some_of(pairs, 20)}"
            )

    def _check_reduced(self) -> None:
        if not self._shadowed:
            return
        if self._reduce:
            names = some_of([shortened(name) for name in self.shadowed], 20)
            self._notes.add(f"taken out of the race, as they can never be first: {names}")
            return
        lines = describe_shadows(self._motifs, self._shadowed, self._automaton, self._alphabet)
        raise MotifError(
            "the motif set is not reduced; these can never be first:\n  "
            + "\n  ".join(lines)
            + "\nRemove them, or pass --reduce (reduce=True) to keep their rows with p_first 0."
        )

    def _check_names(self) -> None:
        seen: dict[str, tuple[str, ...]] = {}
        for motif in self._motifs:
            if seen.setdefault(motif.name, motif.words) != motif.words:
                raise MotifError(
                    f"two motifs are named {shortened(motif.name)!r}; rename one, "
                    "or join their words with '|' to make one motif"
                )

    def _adapted(
        self, alphabet: str, both_strands: bool = False, reduce: bool = False
    ) -> "MotifSet":
        """The same motifs, read again if the alphabet or the options differ."""
        wanted = (alphabet, both_strands or self._both_strands, reduce or self._reduce)
        if wanted == (self._alphabet, self._both_strands, self._reduce):
            return self
        other = copy.copy(self)
        _, other._both_strands, other._reduce = wanted
        vars(other).pop("_racers", None)
        other._read(alphabet)
        return other

    @cached_property
    def _racers(self) -> list[tuple[str, ...]]:
        """Each motif's words, and none for a motif that is out of the race."""
        out = set(self._shadowed)
        return [() if index in out else motif.words for index, motif in enumerate(self._motifs)]

    def _find_marker(self, text: str) -> Motif:
        """What `--after` names: a listed motif, else an enzyme, else a pattern."""
        for fold in (str, str.lower):
            for motif in self._motifs:
                if fold(motif.name) == fold(text.strip()):
                    return motif
        entry = Entry("", text.strip())
        if self._alphabet == DNA and set(as_dna(text)) - set(DNA):
            entry = find_enzyme(entry.text) or entry
        if not is_pattern(entry.text, self._alphabet):
            raise MotifError(
                f"--after {shortened(text)!r} is not the name of a listed motif, an enzyme "
                f"or a pattern{suggestion(text)}"
            )
        return read_motif(entry, self._alphabet, self._both_strands, self._notes)

    def _plain_words(self, background: _Letters) -> tuple[list[str], list[str], dict[str, Any]]:
        """Labels, words and letter frequencies for the paper's matrices."""
        motifs = self._adapted(background.alphabet)
        labels: dict[str, str] = {}
        for motif, words in zip(motifs._motifs, motifs._racers, strict=True):
            for word in words:
                labels.setdefault(word, motif.name if len(words) == 1 else word)
        if background.order or not set("".join(labels)) <= set(background.alphabet):
            raise MotifError("correlation matrices need plain words and a background of order 0")
        if len(labels) > limits.MATRIX_WORDS:
            raise LimitError(f"the limit for a matrix is {limits.MATRIX_WORDS} words; use fewer")
        frequencies = dict(zip(background.alphabet, background._exact_frequencies, strict=True))
        return list(labels.values()), list(labels), frequencies


def _entries(motifs: Motifs, notes: Notes) -> list[Entry]:
    if isinstance(motifs, Mapping) or hasattr(motifs, "items"):
        return [Entry(str(name), _pattern_text(pattern)) for name, pattern in motifs.items()]
    entries = []
    items: Iterable[Any] = [motifs] if _is_single(motifs) else motifs
    for item in items:
        if isinstance(item, Entry):
            entries.append(item)
        elif hasattr(item, "seq"):
            entries.append(Entry(item.id, str(item.seq)))
        else:
            entries += split_typed(_pattern_text(item), notes)
    return entries


def _is_single(value: object) -> bool:
    """Text, or a Biopython sequence, which must not be taken for a list of its letters."""
    return isinstance(value, str) or hasattr(value, "reverse_complement")


def _pattern_text(pattern: Any) -> str:
    if _is_single(pattern):
        return str(getattr(pattern, "seq", pattern))
    if isinstance(pattern, list | tuple):
        return "|".join(map(_pattern_text, pattern))
    raise MotifError(f"a motif is text like 'ACG', not {shortened(repr(pattern))}")


def _labelled(cells: list[list[Any]], labels: list[str]) -> "pd.DataFrame":
    import pandas as pd

    exact = [[Fraction(cell) if isinstance(cell, int) else cell for cell in row] for row in cells]
    return pd.DataFrame(exact, index=labels, columns=labels)
