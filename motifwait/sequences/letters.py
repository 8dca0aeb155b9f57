"""The rules for letters, which every reader shares."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from Bio.Data.IUPACData import ambiguous_dna_values

from motifwait.arrays import Array
from motifwait.files.text import decoded

# Codes 0 to 3 are A, C, G and T. No word spans a code above them.
UNKNOWN, MASKED, BOUNDARY, _REFUSED = 4, 5, 6, 7
RECORD_MARK = b">"

_BASES = {"A": 0, "C": 1, "G": 2, "T": 3, "U": 3}
# Gaps, digits and white space; then the end-of-file mark of DOS and a legacy no-break space.
_DROPPED = b"-.0123456789 \t\n\v\f\r\x1a\xa0"


def _table(skip_masked: bool) -> bytes:
    table = bytearray([_REFUSED]) * 256
    for letter, code in (dict.fromkeys(ambiguous_dna_values, UNKNOWN) | _BASES).items():
        table[ord(letter)] = code
        table[ord(letter.lower())] = MASKED if skip_masked and code != UNKNOWN else code
    table[ord(RECORD_MARK)] = BOUNDARY
    return bytes(table)


_TABLES = {skip_masked: _table(skip_masked) for skip_masked in (False, True)}
_ALLOWED = bytes(byte for byte in range(256) if _TABLES[False][byte] < BOUNDARY) + _DROPPED


class Rules(NamedTuple):
    skip_masked: bool
    # Counting at order 0 needs only the totals, which are much quicker to get than the codes.
    totals_only: bool = False


@dataclass(frozen=True)
class Chunk:
    """A run of coded letters, in which a BOUNDARY opens each record."""

    codes: Array  # empty if only the totals were wanted
    totals: list[int]  # the number of each code, if they were wanted
    size: int
    starts: Array  # where the records open
    headers: list[bytes]
    newlines: int


_NOTHING = np.empty(0, np.intp)


def count_if_tidy(text: bytes, rules: Rules) -> Chunk | None:
    """The totals alone, if they are all that is wanted and the text is just lines of ACGTN."""
    if not rules.totals_only or rules.skip_masked:
        return None
    raw = np.frombuffer(text, np.uint8)
    (newlines,), totals = tally(raw, b"\n"), tally(raw & 0xDF, b"ACGTN")
    if sum(totals) + newlines != len(text):
        return None
    return Chunk(_NOTHING, [*totals, 0, 0], sum(totals), _NOTHING, [], newlines)


def encode(text: bytes, headers: list[bytes], rules: Rules) -> Chunk | None:
    """Code `text`, which has a RECORD_MARK for each header. None if a letter is refused."""
    letters = text.replace(b"\n", b"")
    codes = _codes(letters, rules.skip_masked)
    highest = codes.max(initial=0)
    starts = np.flatnonzero(codes == BOUNDARY) if highest == BOUNDARY else _NOTHING
    if highest == _REFUSED or len(starts) != len(headers):
        return None
    totals = tally(codes, range(_REFUSED)) if rules.totals_only else []
    return Chunk(codes, totals, len(codes), starts, headers, len(text) - len(letters))


def _codes(text: bytes, skip_masked: bool) -> Array:
    """What the table gives for each byte. For ACGT, arithmetic gives the same more quickly."""
    raw = np.frombuffer(text, np.uint8)
    codes = raw.copy() if skip_masked else raw & 0xDF
    odd, scratch = codes != ord("A"), np.empty(len(raw), bool)
    for letter in b"CGT":
        odd &= np.not_equal(codes, letter, out=scratch)
    places = np.flatnonzero(odd)
    if len(places) * 8 <= len(raw):
        others = raw[places].tobytes().translate(_TABLES[skip_masked], _DROPPED)
        if len(others) == len(places):
            codes >>= 1
            codes ^= np.right_shift(codes, 1, out=scratch.view(np.uint8))
            codes &= 3
            codes[places] = np.frombuffer(others, np.uint8)
            return codes
    return np.frombuffer(text.translate(_TABLES[skip_masked], _DROPPED), np.uint8)


def tally(values: Array, wanted: Iterable[int]) -> list[int]:
    same = np.empty(len(values), bool)
    return [int(np.count_nonzero(np.equal(values, value, out=same))) for value in wanted]


def fault_in(line: bytes) -> str | None:
    """Why this line of sequence is refused, or None if it is not."""
    refused = line.translate(None, _ALLOWED)
    if not refused:
        return None
    if refused.startswith(RECORD_MARK):
        return "a '>' inside a sequence line; were files joined without a line break between?"
    letter = decoded(refused[:64])[0]
    if letter.upper() in "EFILPQ*" and base_share(line) < 0.8:
        return f"{letter!r} is not a nucleotide code; this looks like protein, and DNA is needed"
    return f"{letter!r} is not a nucleotide code (A, C, G, T, U, X or an IUPAC code)"


def base_count(line: bytes) -> int:
    return len(line) - len(line.translate(None, b"ACGTUNacgtun"))


def base_share(line: bytes) -> float:
    """How much of the line, gaps and numbering aside, is bases or N."""
    return base_count(line) / max(1, len(line.translate(None, _DROPPED)))


def record_name(header: bytes) -> str:
    return decoded((header.split(None, 1) or [b"unnamed"])[0])
