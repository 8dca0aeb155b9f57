"""Letter frequencies as the user gives them: decimals, fractions, percentages or symbols."""

import re
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from motifwait.alphabet import DNA, RESERVED, as_dna, is_dna
from motifwait.errors import BackgroundError, Notes

# How far a frequency written to two decimals can be from its true value.
_ROUNDING = Fraction(1, 200)


def exact_number(value: Any, what: str) -> Any:
    """A Fraction (0.1 becomes 1/10), or a SymPy expression if it is not rational."""
    if hasattr(value, "free_symbols"):
        from sympy import Float, Rational

        value = value.xreplace({part: Rational(str(part)) for part in value.atoms(Float)})
        if not value.is_Rational:
            return value
    text = str(value).strip()
    try:
        if re.search(r"e[-+]?\d{4}", text, re.I):
            raise ValueError
        return Fraction(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    except (ValueError, ZeroDivisionError):
        raise BackgroundError(f"{what} is {text!r}; write it like 0.25, 1/4 or 25%") from None


def gc_frequencies(gc: Any) -> dict[str, Any]:
    share = exact_number(gc, "the GC content")
    if isinstance(share, Fraction) and not 0 <= share <= 1:
        raise BackgroundError(f"the GC content is {gc}; write it from 0 to 1 (0.41) or as 41%")
    return {"A": (1 - share) / 2, "C": share / 2, "G": share / 2, "T": (1 - share) / 2}


def checked_frequencies(given: Mapping[Any, Any] | str, notes: Notes) -> dict[str, Any]:
    """Exact frequencies that sum to 1. Bases are completed to A, C, G and T, in that order."""
    pairs = _typed_pairs(given) if isinstance(given, str) else list(given.items())
    frequencies: dict[str, Any] = {}
    for key, value in pairs:
        letter = str(key)
        if len(letter) != 1 or letter in RESERVED or letter.isspace():
            raise BackgroundError(
                f"{letter!r} cannot be a letter; use one character, not a space or {RESERVED}"
            )
        if letter in frequencies:
            raise BackgroundError(f"the frequency of {letter} is given twice; keep one")
        number = frequencies[letter] = exact_number(value, f"the frequency of {letter}")
        if isinstance(number, Fraction) and number < 0:
            raise BackgroundError(f"the frequency of {letter} is {value}; it must be 0 or more")
    frequencies = _rescaled(frequencies, notes)
    if is_dna(frequencies):
        bases = {as_dna(letter): value for letter, value in frequencies.items()}
        return {base: bases.get(base, Fraction(0)) for base in DNA}
    if len(frequencies) > 4 and set(DNA) <= set(map(as_dna, frequencies)):
        notes.add("the alphabet is not A, C, G and T alone, so no letter is read as an IUPAC code")
    return frequencies


def _typed_pairs(text: str) -> list[tuple[Any, Any]]:
    pairs = []
    for item in filter(None, re.split(r"[,;\s]+", re.sub(r"\s*=\s*", "=", text))):
        letter, equals, value = item.partition("=")
        if not equals:
            raise BackgroundError(
                f"{item!r} is not LETTER=FREQUENCY; write them like A=0.3,C=0.2,G=0.2,T=0.3"
            )
        pairs.append((letter, value))
    return pairs


def _rescaled(frequencies: dict[str, Any], notes: Notes) -> dict[str, Any]:
    total: Any = sum(frequencies.values())
    if hasattr(total, "free_symbols"):
        total = total.simplify()
        if total.free_symbols:
            return frequencies  # as in the paper, free symbols are taken to sum to 1
    if total == 1:
        return frequencies
    if abs(total - 1) > _ROUNDING * min(len(frequencies), 10):
        raise BackgroundError(f"the frequencies sum to {float(total):g}; they must sum to 1")
    if abs(total - 1) > 1e-9:
        notes.add(f"the frequencies sum to {float(total):.10g} and were rescaled to 1")
    return {letter: value / total for letter, value in frequencies.items()}
