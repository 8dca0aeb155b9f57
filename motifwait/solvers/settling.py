"""Push a large chain forward until a small one can stand in for it.

After some steps, what survives is a mixture of a few fixed shapes. On an ordinary background
there is one, and the rest of the wait is geometric. A periodic or slowly mixing background
leaves one for each phase or region. Random probes, pushed beside the real mass, show how many
remain: the mass alone can look settled while it drifts too slowly to see.
"""

from dataclasses import dataclass
from itertools import count

import numpy as np

from motifwait import limits
from motifwait.arrays import Array
from motifwait.solvers.chain import Chain
from motifwait.solvers.doubling import SmallChain, slow_chain_error

# Squaring the whole matrix is quickest below the first size, and affordable below the second.
ALWAYS_DENSE = 96
DENSE_IF_SLOW = 1200
_DENSE_AT_LAST = 3000

_CHECK_EVERY = 4
_PATIENCE = 256
_MOST_SHAPES = 32
_MOST_CELLS = 1 << 25
MOST_WORK = 1.5e10
_AGREED = 1e-12
_AGREED_AT_ONCE = 1e-14


@dataclass(frozen=True)
class Settled:
    head: Array  # [step, outcome]: the chance of ending at each of the first steps
    tail: SmallChain  # what survives them
    basis: Array  # [state of the tail, state]: the shape that it stands for


def settle(chain: Chain) -> Settled:
    if chain.size > ALWAYS_DENSE:
        if settled := _one_shape(chain):
            return settled
        if chain.size > DENSE_IF_SLOW and (settled := _few_shapes(chain)):
            return settled
        if chain.size > _DENSE_AT_LAST:
            raise slow_chain_error()
    # A path without a loop is over by then, so a wait that is certain gets no spread from rounding.
    head: list[Array] = []
    mass = _pushed(chain, chain.start, chain.size, head)
    matrix = chain.dense()
    tail = SmallChain(mass, matrix[:, : chain.size], matrix[:, chain.size :])
    return Settled(np.array(head), tail, np.eye(chain.size))


def random_mass(*shape: int) -> Array:
    return np.random.default_rng(0).random(shape) + 0.1


def disagreement(first: Array, second: Array) -> Array:
    """The relative difference of each pair of elements, ignoring those near underflow."""
    difference: Array = np.abs(first - second) / (np.abs(first + second) + limits.SMALLEST)
    return difference


def has_settled(gap: Array | float, previous_gap: Array | float) -> Array:
    """Rounding sets a floor under the gap in a large chain, so being near it twice will do."""
    settled: Array = np.less_equal(gap, _AGREED_AT_ONCE) | (
        np.maximum(gap, previous_gap) <= _AGREED
    )
    return settled


def _pushed(chain: Chain, mass: Array, steps: int, head: list[Array] | None = None) -> Array:
    for _ in range(steps):
        mass, ended = chain.push(mass)
        if head is not None:
            head.append(ended.copy())
    return mass


def _one_shape(chain: Chain) -> Settled | None:
    head: list[Array] = []
    mass, probe = chain.start, random_mass(chain.size)
    gap = milestone = 1.0
    for steps in count(_CHECK_EVERY, _CHECK_EVERY):
        mass = _pushed(chain, mass, _CHECK_EVERY, head)
        probe = _pushed(chain, probe, _CHECK_EVERY)
        total = mass.sum()
        if total < limits.SMALLEST:
            return _exhausted(chain, head)
        probe *= total / probe.sum()
        if steps < chain.depth:
            continue
        previous_gap, gap = gap, float(disagreement(mass, probe).max())
        if has_settled(gap, previous_gap):
            shape = mass / total
            stayed, ended = chain.push(shape)
            tail = SmallChain(np.array([total]), np.array([[stayed.sum()]]), ended[None].copy())
            return Settled(np.array(head), tail, shape[None])
        if steps * chain.outcomes > _MOST_CELLS * 2:
            break
        if steps % _PATIENCE == 0 and steps > 2 * chain.depth:
            if gap > milestone / 8:
                break
            milestone = gap
    return None


def _exhausted(chain: Chain, head: list[Array]) -> Settled:
    nothing = SmallChain(np.zeros(0), np.zeros((0, 0)), np.zeros((0, chain.outcomes)))
    return Settled(np.array(head), nothing, np.zeros((0, chain.size)))


def _few_shapes(chain: Chain) -> Settled | None:
    width = int(np.clip(_MOST_CELLS // chain.size, 4, _MOST_SHAPES))
    head: list[Array] = []
    mass, probes = chain.start, random_mass(chain.size, width)
    steps = _PATIENCE // 2 + chain.depth
    while (len(head) + steps) * chain.odds.size * width < MOST_WORK and (
        len(head) + steps
    ) * chain.outcomes < _MOST_CELLS * 2:
        mass = _pushed(chain, mass, steps, head)
        if mass.sum() < limits.SMALLEST:
            return _exhausted(chain, head)
        probes = _pushed(chain, probes, steps)
        probes /= np.maximum(probes.sum(axis=0), limits.SMALLEST)
        steps = len(head)
        regions = _regions(probes)
        if regions is not None:
            # Shapes grown from separate regions keep the tiny flows between them accurate.
            shapes = _pushed(chain, regions * probes[:, :1], steps)
            if settled := _stand_in(chain, mass, shapes, regions, head):
                return settled
    return None


def _regions(probes: Array) -> Array | None:
    """Sort the states by the shape that fills them, as [state, shape]; None if too many remain."""
    weights = probes.max(axis=1)
    scaled = probes / (weights + limits.SMALLEST)[:, None] * (weights > limits.SMALLEST)[:, None]
    rest = scaled.copy()
    anchors: list[int] = []
    while (largest := (sizes := np.abs(rest).max(axis=1)).max()) > _AGREED:
        if len(anchors) == probes.shape[1] - 1:
            return None
        anchors.append(int(np.argmax(weights * (sizes > largest / 2))))
        row = rest[anchors[-1]].copy()
        column = np.abs(row).argmax()
        rest -= np.outer(rest[:, column] / row[column], row)
    if not anchors:
        return None
    mixtures = scaled @ np.linalg.pinv(scaled[anchors])
    regions: Array = np.eye(len(anchors))[mixtures.argmax(axis=1)]
    return regions


def _stand_in(
    chain: Chain, mass: Array, shapes: Array, regions: Array, head: list[Array]
) -> Settled | None:
    """The small chain on these shapes, if it reproduces a step of the large one in every state."""
    totals = shapes.sum(axis=0)
    if totals.min() < limits.SMALLEST:
        return None
    shapes = shapes / totals
    overlap = regions.T @ shapes
    sizes = np.abs(overlap).max(axis=1, keepdims=True)
    if not sizes.all() or np.linalg.cond(overlap / sizes) > 100:
        return None
    stepped, ended = chain.push(shapes)
    wanted = np.column_stack([mass, stepped])
    mixtures = np.linalg.solve(overlap, regions.T @ wanted)
    scale = shapes @ np.abs(mixtures) + limits.SMALLEST
    if (np.abs(shapes @ mixtures - wanted) > _AGREED / 5 * scale).any():
        return None
    tail = SmallChain(mixtures[:, 0], mixtures[:, 1:].T, ended.T.copy())
    return Settled(np.array(head), tail, shapes.T)
