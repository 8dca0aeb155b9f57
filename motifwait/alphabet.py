"""Alphabets: DNA, in which IUPAC codes stand for several letters, or any literal letters."""

from collections.abc import Iterable
from itertools import product

from Bio.Data.IUPACData import ambiguous_dna_values

DNA = "ACGT"

IUPAC = {code: bases for code, bases in ambiguous_dna_values.items() if code != "X"}

# These separate motifs, words and names.
RESERVED = ",;|="


def letter_meanings(alphabet: str) -> dict[str, str]:
    """What each letter that a word may hold stands for."""
    return IUPAC if alphabet == DNA else {letter: letter for letter in alphabet}


def as_dna(text: str) -> str:
    return text.upper().replace("U", "T")


def is_dna(letters: Iterable[str]) -> bool:
    """Whether these are distinct bases, in either case and with U for T."""
    bases = [as_dna(letter) for letter in letters]
    return set(bases) <= set(DNA) and len(set(bases)) == len(bases)


def all_words(alphabet: str, length: int) -> Iterable[str]:
    """In the order of a table of weights."""
    return map("".join, product(alphabet, repeat=length))
