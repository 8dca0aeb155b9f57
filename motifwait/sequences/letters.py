"""The rules for letters, which every reader shares."""

from dataclasses import dataclass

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


@dataclass(frozen=True)
class Chunk:
    """A run of coded letters. A BOUNDARY code opens each record, at the positions in `starts`."""

    codes: Array
    starts: Array
    headers: list[bytes]


def encode(text: bytes, headers: list[bytes], skip_masked: bool) -> Chunk | None:
    """Code `text`, which has a RECORD_MARK for each header. None if a letter is refused."""
    codes = _codes(text, skip_masked)
    highest = codes.max(initial=0)
    starts = np.flatnonzero(codes == BOUNDARY) if highest == BOUNDARY else np.empty(0, np.intp)
    if highest == _REFUSED or len(starts) != len(headers):
        return None
    return Chunk(codes, starts, headers)


def _codes(text: bytes, skip_masked: bool) -> Array:
    """Look every byte up in the table; arithmetic does that five times faster for ACGT."""
    raw = np.frombuffer(text, np.uint8)
    upper = raw if skip_masked else raw & 0xDF
    odd = upper != ord("A")
    for letter in b"CGT":
        odd &= upper != letter
    count = np.count_nonzero(odd)
    if count * 8 <= len(raw):
        codes = raw >> 1
        codes ^= raw >> 2
        codes &= 3
        if not count:
            return codes
        places = np.flatnonzero(odd)
        others = raw[places].tobytes().translate(_TABLES[skip_masked], _DROPPED)
        if len(others) == count:
            codes[places] = np.frombuffer(others, np.uint8)
            return codes
    return np.frombuffer(text.translate(_TABLES[skip_masked], _DROPPED), np.uint8)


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
