"""How a value is written in a table. A user's text always stays text."""

import math
import re
from decimal import Decimal
from fractions import Fraction
from typing import Any

_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\ud800-\udfff]")
_LONGEST_FRACTION = 30


def printable(text: str) -> str:
    """Without the characters that would break a row or steer a terminal."""
    return _CONTROLS.sub(" ", text)


def tsv_cell(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.12g}"
    if value is None:
        return "NA"
    if isinstance(value, str):
        text = printable(value)
        # A spreadsheet runs a cell that starts like this, unless an apostrophe marks it as text.
        if text.lstrip().startswith(("=", "+", "-", "@")):
            text = "'" + text
        return '"' + text.replace('"', '""') + '"' if '"' in text else text
    if isinstance(value, Fraction):
        # By way of Decimal, because Python refuses to print an integer of over 4,300 digits.
        top, bottom = Decimal(value.numerator), Decimal(value.denominator)
        return f"{top}" if bottom == 1 else f"{top}/{bottom}"
    return f"{value:.12g}" if isinstance(value, Decimal) else str(value)


def rounded(value: Any, digits: int = 4) -> str:
    """For people: about four digits, with whole numbers in full up to a thousand million."""
    if isinstance(value, str):
        return printable(value)
    if isinstance(value, int) or (isinstance(value, float) and 10 ** (digits - 1) <= value < 1e9):
        return f"{value:,.0f}"
    if isinstance(value, float | Decimal):
        return f"{value:.{digits}g}"
    return tsv_cell(value)


def brief(value: Any) -> str:
    """Like `rounded`, but a fraction too long to take in at a glance becomes a decimal."""
    text = rounded(value)
    if isinstance(value, Fraction) and len(text) > _LONGEST_FRACTION:
        return rounded(Decimal(value.numerator) / Decimal(value.denominator))
    return text


def percent(share: float) -> str:
    if 0 < share < 1e-5:
        return f"{share:.2g}"
    if 0.995 <= share < 1:
        return f"{100 * share:.2f}%" if share < 0.9999 else "over 99.99%"
    digits = max(0, 1 - math.floor(math.log10(100 * share))) if share else 0
    return f"{100 * share:.{digits}f}%"
