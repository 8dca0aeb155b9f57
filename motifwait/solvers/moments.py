"""What every solver returns."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Moments:
    """Floats, fractions or formulas. None stands where a motif cannot win."""

    p_first: list[Any]
    mean_if_first: list[Any]
    sd_if_first: list[Any]
    mean: Any
    sd: Any
