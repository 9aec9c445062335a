"""Numbers of any library, as Python's own and as text."""

from __future__ import annotations

import math
import numbers
import sys
from collections.abc import Sequence
from decimal import ROUND_05UP, Context, Decimal
from fractions import Fraction
from typing import Any

Number = int | float | Fraction

# A number that is cut short ends in a digit other than 0 or 5, so the program sees that no float holds it.
_IN_FULL = Context(800, ROUND_05UP, traps=[])  # more digits than any float has
_RECURRING = Context(25, ROUND_05UP, traps=[])  # more than the shortest form of any has


def is_a(thing: object, module: str, name: str) -> bool:
    """isinstance, without importing a package that the caller has not."""
    return isinstance(thing, getattr(sys.modules.get(module), name, ()))


def number(x: Any) -> Number:
    """Returns x as one of Python's own numbers. A float stands for what it prints as."""
    if type(x) is not float:
        if type(x) is int or isinstance(x, numbers.Integral) or is_a(x, "numpy", "bool_"):
            x = int(x)
            if abs(x) <= 2**53:
                return int(x)
        elif not isinstance(x, numbers.Real | Decimal):
            raise TypeError(f"the weight {x!r} is not a real number")
    try:
        real = float(x)
    except OverflowError:
        raise ValueError("a weight is beyond the range of a float") from None
    if not math.isfinite(real) or (real == 0 and x != 0):
        raise ValueError(f"the weight {x!r} is not a finite number in the range of a float")
    if isinstance(x, float) or (not isinstance(x, numbers.Rational | Decimal) and x == real):
        return real
    exact = _fraction(x)
    return real if exact == Fraction(repr(real)) else exact


def text(x: Number) -> str:
    """Writes a number in full, or else so that the program sees that it has more digits than a float keeps."""
    if isinstance(x, (int, float)):
        return str(x)
    ends = pow(10, x.denominator.bit_length(), x.denominator) == 0
    return str((_IN_FULL if ends else _RECURRING).divide(x.numerator, x.denominator))


def _fraction(x: Any) -> Fraction:
    """Returns the value of a number. Of one that is no ratio, as in mpmath, it keeps twice the digits of a float."""
    if isinstance(x, numbers.Rational):
        return Fraction(int(x.numerator), int(x.denominator))
    if hasattr(x, "as_integer_ratio"):
        return Fraction(*x.as_integer_ratio())
    return Fraction(float(x)) + Fraction(float(x - float(x)))


def total(parts: Sequence[Number]) -> Number:
    """Adds numbers as they are printed."""
    if len(parts) == 1:
        return parts[0]
    return number(sum(map(printed, parts)))


def printed(x: Number) -> Fraction:
    """Returns the number that x stands for."""
    return Fraction(str(x))
