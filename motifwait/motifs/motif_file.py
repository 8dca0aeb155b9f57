"""Motif files: a motif a line, a table of names and patterns, or FASTA."""

import csv
import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from motifwait.alphabet import DNA
from motifwait.errors import FileError, MotifError, Notes, plural, shortened
from motifwait.files.reading import Readable, name_of, read_text
from motifwait.motifs.patterns import Entry, is_pattern, named_entry, read_words

# The earlier a word is in its list, the surer it is as a column's heading.
_PATTERN_HEADINGS = ("pattern", "sequence", "seq", "consensus", "iupac", "recognition", "dna")
_EITHER_HEADINGS = ("word", "site", "motif")
_NAME_HEADINGS = ("name", "id", "label", "enzyme", "factor", "tf", "gene")
_ALL_HEADINGS = _PATTERN_HEADINGS + _EITHER_HEADINGS + _NAME_HEADINGS
_SAMPLE_ROWS = 200
_QUOTED_CELL = re.compile(r'(?<![^\t\n,;])"((?:[^"]|"")*+)"(?![^\t\n,;])')


class _Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


def read_motif_file(file: Readable, alphabet: str, notes: Notes) -> list[Entry]:
    name = name_of(file)
    lines = [
        (number, line)
        for number, line in _joined_lines(read_text(file, notes), name, alphabet)
        if line.strip(' \t,;"') and not line.lstrip(' \t"').startswith(("#", "//", "```"))
    ]
    if any(line.startswith("MEME version") for _, line in lines[:20]):
        raise FileError(name, "this file holds weight matrices; list IUPAC patterns instead")
    # A table may have a name that starts with ">", but FASTA has a header above each motif.
    headers = [index for index, (_, line) in enumerate(lines) if line.lstrip().startswith(">")]
    if headers and not is_pattern(re.split(r"[\t,;]", lines[headers[0]][1] + ",")[1], alphabet):
        found = _from_fasta(lines, name, alphabet, notes)
    else:
        found = _Table(lines, name, alphabet, notes).entries()
    if not found:
        raise FileError(name, "it holds no motifs; list one a line, or a name and a pattern")
    for number, entry in found:
        try:
            read_words(entry.text, alphabet)
        except MotifError as error:
            raise FileError(name, str(error), number) from None
    return [entry for _, entry in found]


def _joined_lines(text: str, name: str, alphabet: str) -> Iterator[tuple[int, str]]:
    """Numbered lines. A spreadsheet's cell with a line break in it stays in its row."""

    def joined(cell: re.Match[str]) -> str:
        parts = cell[1].split("\n")
        if len(parts) > 1 and sum(is_pattern(part, alphabet) for part in parts) > 1:
            raise FileError(
                name,
                "a cell holds patterns on several lines; join them, with '|' between words",
                text.count("\n", 0, cell.start()) + 1,
            )
        return cell[0].replace("\n", "\r")

    number = 1
    for line in _QUOTED_CELL.sub(joined, text).split("\n"):
        yield number, line.replace("\r", " ")
        number += 1 + line.count("\r")


def _from_fasta(
    lines: list[tuple[int, str]], name: str, alphabet: str, notes: Notes
) -> list[tuple[int, Entry]]:
    records: list[tuple[int, str, list[str]]] = []
    for number, text in lines:
        line = text.strip()
        if line.startswith(">"):
            records.append((number, line[1:].strip(), []))
        elif line.startswith(";"):
            continue
        elif records:
            records[-1][2].append(line)
        elif is_pattern(line, alphabet):
            raise FileError(name, f"{shortened(line)!r} has no '>name' line above it", number)
        else:
            notes.add(f"{name}: skipped line {number} as a title: {shortened(line)!r}")
    for number, title, parts in records:
        if not parts:
            raise FileError(name, f"the record {shortened(title)!r} has no pattern", number)
    return [(number + 1, Entry(title, "".join(parts))) for number, title, parts in records]


class _Table:
    """Finds the separator, the header row and the two columns that matter."""

    def __init__(
        self, lines: list[tuple[int, str]], name: str, alphabet: str, notes: Notes
    ) -> None:
        self.name, self.alphabet, self.notes = name, alphabet, notes
        sample = [line for _, line in lines[:_SAMPLE_ROWS]]
        split = max(_SPLITTERS, key=lambda split: self._fit([split(line) for line in sample]))
        self.rows = [_Row(number, [c.strip() for c in split(line)]) for number, line in lines]

    def entries(self) -> list[tuple[int, Entry]]:
        heading = self._take_heading()
        if not self.rows:
            return []
        sample = self.rows[:_SAMPLE_ROWS]
        filled = [[cell for cell in row.cells if cell] for row in sample]
        widths = set(map(len, filled))
        only_motifs = all(self._is_motif(cell) for cells in filled for cell in cells)
        if only_motifs and not heading and (widths != {2} or len(sample) == 1):
            if widths != {1}:
                self.notes.add(f"{self.name}: no column holds names; read each cell as a motif")
            return [
                (row.line, named_entry(cell)) for row in self.rows for cell in row.cells if cell
            ]
        patterns, names = self._columns(sample, heading)
        return [(row.line, self._entry(row, patterns, names)) for row in self.rows]

    def _entry(self, row: _Row, patterns: int, names: int | None) -> Entry:
        filled = [cell for cell in row.cells if cell]
        if len(filled) == 1 and self._is_motif(filled[0]) and len(row.cells) == 1:
            return named_entry(filled[0])
        if not row.cell(patterns):
            raise FileError(self.name, f"{shortened(filled[0])!r} has no pattern", row.line)
        if names is None:
            if len(filled) > 1:
                raise FileError(self.name, "this row has more cells than those above", row.line)
            return named_entry(row.cell(patterns))
        return Entry(row.cell(names), row.cell(patterns))

    def _take_heading(self) -> list[str]:
        """Drop the rows above the first motif, and return the header row if there is one."""
        heading: list[str] = []
        first = 0
        for row in self.rows:
            ranks = [_rank(cell, _PATTERN_HEADINGS + _EITHER_HEADINGS) for cell in row.cells]
            others = [cell for cell, rank in zip(row.cells, ranks, strict=True) if not rank]
            if any(map(self._resembles_motif, others)):
                break
            if any(_rank(cell, _ALL_HEADINGS) for cell in row.cells):
                heading = row.cells
            elif sum(bool(_rank(cell, _ALL_HEADINGS)) for cell in heading) > 1:
                break  # below a true header row, a row without a motif is a fault
            first += 1
        if first:
            top = shortened(" ".join(self.rows[0].cells).strip())
            self.notes.add(f"{self.name}: skipped {plural(first, 'line')} of headings: {top!r}")
        self.rows = self.rows[first:]
        return heading

    def _columns(self, sample: list[_Row], heading: list[str]) -> tuple[int, int | None]:
        top = _Row(0, heading)
        width = max(len(row.cells) for row in sample)
        used = [column for column in range(width) if any(row.cell(column) for row in sample)]

        def as_patterns(column: int) -> tuple[bool, int, int, int, int]:
            cells = [row.cell(column) for row in sample]
            title = top.cell(column)
            rank = _rank(title, _PATTERN_HEADINGS + _EITHER_HEADINGS)
            if _rank(title, _NAME_HEADINGS):
                rank = -1
            mostly = 2 * sum(map(self._resembles_motif, cells)) >= len(cells)
            return mostly, rank, sum(map(self._is_motif, cells)), sum(map(len, cells)), column

        def as_names(column: int) -> tuple[int, bool, int]:
            numbers = all(re.fullmatch(r"[-+.\d]*", row.cell(column)) for row in sample)
            return _rank(top.cell(column), _NAME_HEADINGS + _EITHER_HEADINGS), not numbers, -column

        patterns = max(used, key=as_patterns)
        others = [column for column in used if column != patterns]
        if any(as_patterns(column)[:3] == as_patterns(patterns)[:3] for column in others):
            self.notes.add(
                f"{self.name}: several columns could be the patterns; took column {patterns + 1}. "
                "A header row with 'name' and 'pattern' settles it"
            )
        return patterns, max(others, key=as_names, default=None)

    def _fit(self, rows: list[list[str]]) -> tuple[int, int]:
        """How well a separator works: the rows that yield a motif, at best with no space in it."""
        motifs = [[cell.strip() for cell in cells if self._is_motif(cell)] for cells in rows]
        unspaced = sum(any(" " not in named_entry(cell).text for cell in cells) for cells in motifs)
        return sum(map(bool, motifs)), unspaced

    def _is_motif(self, cell: str) -> bool:
        name, equals, pattern = cell.rpartition("=")
        named = not equals or not re.search(r"[\t,;]", name)
        return named and "\t" not in pattern.strip() and is_pattern(pattern, self.alphabet)

    def _resembles_motif(self, cell: str) -> bool:
        """True of a misspelt motif too, which must be refused and not skipped as a title."""
        letters = "ACGTUN" if self.alphabet == DNA else self.alphabet.upper()
        known = sum(letter in letters for letter in cell.upper())
        evenly_cased = " " not in cell and (cell.isupper() or cell.islower())
        return self._is_motif(cell) or (evenly_cased and known >= 0.6 * len(cell))


def _rank(title: str, headings: tuple[str, ...]) -> int:
    """Above 0 if the title has one of these words and no number, as 'site 1' has."""
    words = re.findall(r"[a-z]+", title.lower())
    if re.search(r"\d", re.sub(r"5\W+3|[35]['\u2019\u2032]", "", title)):
        return 0
    ranks = (
        len(headings) - index
        for index, heading in enumerate(headings)
        if heading in words or heading + "s" in words
    )
    return max(ranks, default=0)


def _delimited(separator: str) -> Callable[[str], list[str]]:
    def split(line: str) -> list[str]:
        if '"' not in line or len(line) > csv.field_size_limit():
            return line.split(separator)
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))

    return split


def _name_first(line: str) -> list[str]:
    return line.split() if is_pattern(line, DNA) else line.rsplit(None, 1)


def _name_last(line: str) -> list[str]:
    return line.split() if is_pattern(line, DNA) else line.split(None, 1)


# In order of preference. Two allow spaces within a name that is itself set off by a space.
_SPLITTERS = (*map(_delimited, "\t;,:|"), _name_first, _name_last, _delimited(" "))
