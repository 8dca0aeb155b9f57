"""MEME background files."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from motifwait import limits
from motifwait.alphabet import DNA, RESERVED, all_words, as_dna, is_dna
from motifwait.arrays import Array
from motifwait.errors import FileError, Notes, shortened

_FACTS = re.compile(r"^# motifwait (format=.*)$", re.MULTILINE)
_FORMAT = 1
_ROW = re.compile(r"""["']?([^\s,;"']+)["']?[\s,;]+["']?([-+]?[\d.,]*\d[eE+\-\d]*)["']?[\s,;]*""")
# Four digits on each of thousands of words can add up to this much.
_SUM_TOLERANCE = 0.05


class MemeFile(NamedTuple):
    alphabet: str
    tables: dict[int, Array]  # by order
    facts: dict[str, str]  # what motifwait wrote in a comment about the counting


def meme_lines(content: MemeFile) -> Iterator[str]:
    facts = {"format": _FORMAT, "order": max(content.tables)} | content.facts
    yield "# Markov background, counted on one strand\n"
    yield "# motifwait " + " ".join(f"{key}={value}" for key, value in facts.items()) + "\n"
    for order, table in sorted(content.tables.items()):
        yield f"# order {order}\n"
        for word, weight in zip(all_words(content.alphabet, order + 1), table, strict=True):
            yield f"{word} {float(weight)!r}\n"


def parse_meme(text: str, name: str, notes: Notes) -> MemeFile:
    comment = _FACTS.search(text)
    facts = dict(re.findall(r"(\w+)=([^\s,;]+)", comment[1])) if comment else {}
    if facts.pop("format", str(_FORMAT)) != str(_FORMAT):
        raise FileError(name, "written by a later motifwait; upgrade to read it")
    rows = _rows(text, name, notes)
    letters = list(rows.get(1) or dict.fromkeys("".join(rows[min(rows)])))
    if len({letter.upper() for letter in letters}) == len(letters) and not facts:
        letters = [letter.upper() for letter in letters]
    alphabet = DNA if is_dna(letters) else "".join(letters)
    if set(alphabet) & set(RESERVED):
        raise FileError(name, f"none of {RESERVED} can be a letter")
    order = max(rows) - 1
    if order > limits.ORDER:
        raise FileError(name, f"its order is {order}; the limit is order {limits.ORDER}")
    if (stated := facts.pop("order", str(order))) != str(order):
        raise FileError(name, f"it is cut short or edited: order {order}, but it says {stated}")
    if comment and not text.endswith("\n") and len(text.split()[-1]) < 17:
        notes.add(f"{name}: the last line has no line end; check that the file is whole")
    tables = {size - 1: _table(words, alphabet, size, name) for size, words in rows.items()}
    return MemeFile(alphabet, tables, facts)


def _rows(text: str, name: str, notes: Notes) -> dict[int, dict[str, float]]:
    """Each word's frequency, by the length of the word."""
    rows: dict[int, dict[str, float]] = {}
    titles = 0
    for number, whole_line in enumerate(text.split("\n"), 1):
        line = whole_line.partition("#")[0].strip()
        if not line.strip(',;"'):
            continue
        match = _ROW.fullmatch(line)
        try:
            word, weight = (match[1], float(match[2].replace(",", "."))) if match else ("", -1)
        except ValueError:
            word, weight = "", -1
        # A title holds no short word with a number; a damaged first row does.
        if not rows and titles < 3 and len(line.split()[0]) > 1 and not 0 <= weight <= 1:
            notes.add(f"{name}: skipped line {number} as a title: {shortened(line)!r}")
            titles += 1
            continue
        if not 0 <= weight < math.inf:
            cause = f"expected a word and its frequency, like 'AC 0.052', not {shortened(line)!r}"
            raise FileError(name, f"not a MEME background file: {cause}", number)
        words = rows.setdefault(len(word), {})
        if word in words:
            raise FileError(name, f"the word {word} is listed twice", number)
        words[word] = weight
    if not rows:
        raise FileError(name, "not a MEME background file: it has no 'WORD frequency' lines")
    return rows


def _table(words: dict[str, float], alphabet: str, size: int, name: str) -> Array:
    if alphabet == DNA or alphabet == alphabet.upper():
        fold = as_dna if alphabet == DNA else str.upper
        count, words = len(words), {fold(word): weight for word, weight in words.items()}
        if len(words) != count:
            raise FileError(name, f"a word of {size} letters is listed twice")
    try:
        table = np.array([words.pop(word) for word in all_words(alphabet, size)])
    except KeyError as error:
        raise FileError(name, f"the word {error.args[0]} is missing; is it cut short?") from None
    if words:
        raise FileError(name, f"the word {next(iter(words))} has a letter outside {alphabet}")
    if abs(table.sum() - 1) > _SUM_TOLERANCE:
        raise FileError(
            name,
            f"the words of length {size} sum to {table.sum():.4g}; "
            "they must be joint frequencies that sum to 1",
        )
    return table
