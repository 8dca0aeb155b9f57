"""The three kinds of number that the algebraic solvers work in."""

import decimal
import math
from collections.abc import Mapping
from contextlib import AbstractContextManager, nullcontext
from decimal import Decimal
from fractions import Fraction
from typing import Any

from motifwait import limits
from motifwait.errors import BackgroundError


def as_decimal(value: Fraction) -> Decimal:
    return Decimal(value.numerator) / Decimal(value.denominator)


def decimal_digits(digits: int) -> AbstractContextManager[Any]:
    return decimal.localcontext(decimal.Context(prec=digits, Emin=-(10**9), Emax=10**9))


class Fractions:
    """Exact numbers. A standard deviation is a float, or a Decimal if no float can hold it."""

    one: Any = Fraction(1)
    infinity: Any = math.inf

    def __init__(self, frequencies: Mapping[str, Any]) -> None:
        self.frequencies = dict(frequencies)

    def arithmetic(self) -> AbstractContextManager[Any]:
        return nullcontext()

    def result(self, value: Any) -> Any:
        return value

    def root(self, variance: Any) -> Any:
        with decimal_digits(20):
            root = as_decimal(variance).sqrt()
        return float(root) if not root or limits.SMALLEST < root < limits.LARGEST else root


class Floats(Fractions):
    """Floats, by way of long decimals.

    The paper's system subtracts, and can lose as many digits as its rarest word has leading
    zeros; a variance loses more. The digits carried cover the worst case.
    """

    one = Decimal(1)

    def __init__(self, frequencies: Mapping[str, Fraction], words: list[str]) -> None:
        zeros = {
            letter: math.log10(value.denominator) - math.log10(value.numerator) if value else 0
            for letter, value in frequencies.items()
        }
        rarest = max(sum(map(zeros.__getitem__, word)) for word in words)
        if rarest > math.log10(limits.LARGEST) + 10 and all(frequencies.values()):
            raise limits.beyond_floats("a motif's wait")
        lost = math.ceil(rarest + max(zeros.values()))
        self._digits = 50 + 4 * lost
        # No variance but zero is this small: a motif that can win late can win a letter late.
        self._noise = Decimal(f"1e-{20 + lost}")
        with self.arithmetic():
            super().__init__({letter: as_decimal(value) for letter, value in frequencies.items()})

    def arithmetic(self) -> AbstractContextManager[Any]:
        return decimal_digits(self._digits)

    def result(self, value: Any) -> float:
        number = float(value)
        if value and not limits.SMALLEST <= number <= limits.LARGEST:
            raise limits.beyond_floats("a motif's wait or chance")
        return number

    def root(self, variance: Any) -> float:
        return self.result(variance.sqrt(decimal.Context(20))) if variance > self._noise else 0.0


class Formulas(Fractions):
    """Rational functions of the frequencies' symbols and of s."""

    def __init__(self, frequencies: Mapping[str, Any]) -> None:
        import sympy

        values = [sympy.sympify(value) for value in frequencies.values()]
        if any(symbol.name == "s" for value in values for symbol in value.free_symbols):
            raise BackgroundError("s is the variable of the generating functions; rename yours")
        field, (self.s, *elements) = sympy.sfield([sympy.Symbol("s"), *values], domain=sympy.QQ)
        self.one, self.infinity = field.one, sympy.oo
        super().__init__(dict(zip(frequencies, elements, strict=True)))

    def result(self, value: Any) -> Any:
        return (value * self.one).as_expr().factor()

    def root(self, variance: Any) -> Any:
        import sympy

        return sympy.sqrt(self.result(variance))
