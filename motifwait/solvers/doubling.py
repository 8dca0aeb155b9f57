"""A small absorbing chain, followed for any number of steps by squaring its matrix.

Plain squaring fails on long waits: a row that should sum to 1 - 1e-40 sums to 1 + 1e-16, and
the error doubles each time. So the chance of having ended is carried separately, as a sum of
positive terms, and each row is rescaled to agree with it. Nothing near 1 is ever subtracted.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from motifwait import limits
from motifwait.arrays import Array
from motifwait.errors import LimitError

_MOST_DOUBLINGS = 1012  # a thousand times the longest wait that is allowed
_MOST_BYTES = 3 << 30
_NEGLIGIBLE = 1e-320


class SmallChain:
    def __init__(self, start: Array, moves: Array, endings: Array) -> None:
        self.start = start
        self.moves = moves  # [state, state]
        self.endings = endings  # [state, outcome]

    def _squares(self) -> Iterator[Array]:
        power, ended = self.moves, self.endings.sum(axis=1)
        for _ in range(_MOST_DOUBLINGS):
            scale = np.ones(len(ended))
            np.divide(1 - ended, power.sum(axis=1), out=scale, where=ended < 0.5)
            power = power * scale[:, None]
            yield power
            power, ended = power @ power, ended + power @ ended

    @cached_property
    def powers(self) -> list[Array]:
        """The matrix for 1, 2, 4, ... steps, up to the one that nothing survives."""
        powers: list[Array] = []
        for power in self._squares():
            powers.append(power)
            if np.abs(power).max(initial=0) < _NEGLIGIBLE:
                return powers
            if len(powers) * power.nbytes > _MOST_BYTES:
                raise slow_chain_error()
        raise limits.beyond_floats("the wait")

    def limit(self) -> Array:
        """Where a chain with no endings and no period settles."""
        earlier = self.start
        for step, power in enumerate(self._squares()):
            mass: Array = self.start @ power
            # A leak too slow to show in the mass still doubles in the matrix.
            if step and np.allclose(power, earlier, rtol=1e-13, atol=limits.SMALLEST):
                break
            earlier = power
        return mass

    def advance(self, steps: Array) -> Array:
        """The surviving mass after each number of steps."""
        mass = np.tile(self.start, (len(steps), 1))
        for power, odd in self._bits(steps):
            mass[odd] = mass[odd] @ power
        return mass

    def visits(self, mass: Array, steps: Array) -> Array:
        """For each row of `mass`, the expected visits to each state in that many steps."""
        total = np.zeros_like(mass)
        for power, odd in self._bits(steps):
            total[odd] = mass[odd] + total[odd] @ power
            mass = mass + mass @ power
        return total

    def _bits(self, steps: Array) -> Iterator[tuple[Array, Array]]:
        rest = np.minimum(steps, 2.0 ** (len(self.powers) - 1))
        for power in self.powers:
            if not rest.any():
                break
            rest, bit = np.divmod(rest, 2)
            yield power, bit > 0

    def spans(self) -> tuple[Array, Array, Array]:
        """Split the steps into spans of 1, 1, 2, 4, ... and describe the endings in each.

        Returns their chance and the mean and standard deviation of the steps taken before
        them, as [span, outcome]. Each span works in its own unit, so nothing overflows.
        """
        if len(self.start) == 1:
            return self._geometric()
        sums = np.zeros((3, len(self.start)))  # visits, weighted by 1, by step and by its square
        sums[0] = self.start
        later = [sums]
        for power in self.powers:
            later.append(sums @ power)
            sums = _HALVED @ sums + _SHIFTED @ later[-1]
        chance, first, second = np.moveaxis(np.array(later) @ self.endings, 1, 0)
        weight = np.where(chance > 0, chance, 1)
        mean = first / weight
        spread = np.sqrt(np.maximum(second / weight - mean**2, 0))
        lengths = np.append(0, 2.0 ** np.arange(len(self.powers)))[:, None]
        return np.maximum(chance, 0), lengths * (1 + mean), lengths * spread

    def _geometric(self) -> tuple[Array, Array, Array]:
        hazard, stay = self.endings.sum(), self.moves[0, 0]
        if hazard < 1 / limits.LARGEST:
            raise limits.beyond_floats("the wait")
        chance = self.start[0] * (self.endings / hazard)
        ones = np.ones_like(chance)
        return chance, ones * (stay / hazard), ones * (np.sqrt(stay) / hazard)


# When the unit doubles, a step x in the first half becomes x / 2, and in the second (1 + x) / 2.
_HALVED = np.diag([1, 1 / 2, 1 / 4])
_SHIFTED = np.array([[1, 0, 0], [1 / 2, 1 / 2, 0], [1 / 4, 1 / 2, 1 / 4]])


def slow_chain_error() -> LimitError:
    return LimitError(
        "this chain has too many states for a background that mixes so slowly; "
        "lower --order, raise --pseudocount, or use fewer or simpler motifs"
    )
