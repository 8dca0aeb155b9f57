import math
from itertools import accumulate

import numpy as np
import pytest
from hypothesis import assume, given, settings

import motifwait as mw
import reference
from helpers import background_of, close
from test_chain import EVEN, any_method, patterns, tables  # noqa: F401

STEPS = 60


@pytest.mark.usefixtures("any_method")
@settings(max_examples=40)
@given(patterns, tables(orders=(0, 1)))
def test_random_distributions(motifs, weights):
    out = reference.shadowed(motifs)
    expected = reference.Race(motifs, weights, out=out)
    chances = expected.figures()[0]
    assume(any(chances))
    race = mw.race(motifs, background_of(weights), reduce=True, within=(5, 50))
    rows, waits = expected.pmf(STEPS), np.arange(1, STEPS + 1)
    cases = [
        (None, [*map(sum, rows)], 1),
        *zip(motifs, zip(*rows, strict=True), chances, strict=True),
    ]
    for motif, pmf, total in cases:
        cdf = list(accumulate(pmf))
        assert list(race.pmf(waits, motif)) == close(pmf)
        assert list(race.cdf(waits, motif)) == close(cdf)
        assert list(race.sf(waits, motif)) == close([total - value for value in cdf])
        for tenths in (1, 5, 9):
            reached = [n for n, value in enumerate(cdf, 1) if 10 * value >= tenths * total > 0]
            assert not reached or race.quantile(tenths / 10, motif) == reached[0]
    assert list(race.table.p_first_within) == close([*map(sum, zip(*rows[4:50], strict=True))])


def test_far_tail_as_spatt_gives_it():
    race = mw.race(["GCTGG"], EVEN, both_strands=True, within="48503-")
    assert race.table.p_first_within[0] == close(9.6985652148e-42, 1e-9)


@pytest.mark.parametrize("length", [30, 66, 200])
def test_a_huge_wait_is_exponential(length):
    race, mean = mw.race(["A" * (length - 1) + "C"], EVEN), 4.0**length
    assert race.sf(50 * mean) == close(math.exp(-50))
    assert race.cdf(mean / 1000) == close(-math.expm1(-0.001))
    assert race.pmf(mean) == close(math.exp(-1) / mean)
    assert race.cdf(length + 9) == close(10 / mean)
    assert race.quantile(0.95) == close(math.log(20) * mean)


def test_a_short_range_far_out():
    far = 4**30
    race = mw.race(["A" * 29 + "C"], EVEN, within=(far, far + 9))
    assert race.table.p_first_within[0] == close(10 * math.exp(-1) / far)


def test_edges_and_shapes():
    race = mw.race(["A"], EVEN)
    assert list(race.pmf([-1, 0, 1, 1.5, 2, math.inf])) == close([0, 0, 1 / 4, 0, 3 / 16, 0])
    assert list(race.cdf([-math.inf, 0, 1.5, math.inf])) == close([0, 0, 1 / 4, 1])
    assert list(race.sf([-5, 1.5, math.inf])) == close([1, 3 / 4, 0])
    assert race.cdf([[1, 2], [3, 4]]).shape == (2, 2)
    assert [race.quantile(level) for level in (0, 0.25, 0.26, 1)] == [1, 1, 2, math.inf]
    assert mw.race(["N"], EVEN).quantile(1) == 1


@pytest.mark.parametrize(
    "call", [lambda r: r.quantile(95), lambda r: r.cdf("soon"), lambda r: r.pmf(1, motif="C")]
)
def test_bad_questions(call):
    with pytest.raises(mw.MotifwaitError):
        call(mw.race(["A"], EVEN))


def test_underflow_is_never_a_silent_zero():
    with pytest.raises(mw.LimitError, match="--exact"):
        mw.race(["A"], EVEN, within="5000-")
    exact = mw.race(["A"], EVEN, within="5000-", exact=True).table.p_first_within[0]
    assert (exact.numerator, exact.denominator) == (3**4999, 4**4999)
    with pytest.warns(mw.MotifwaitWarning, match="below 1e-300"):
        mw.race(["A"], EVEN).sf(5000)


def test_a_true_zero_is_no_error():
    coin = mw.Background.from_frequencies("H=1/2,T=1/2")
    assert list(mw.race("THH,HHH", coin, within="4-").table.p_first_within) == close([3 / 4, 0])


@pytest.mark.parametrize("within", ["", "-", "-5", "abc", "400-200", "1.5", "1-2-3", "nan", -1])
def test_bad_ranges(within):
    with pytest.raises(mw.MotifError, match="range of waits"):
        mw.race(["A"], EVEN, within=within)


@pytest.mark.parametrize("within", [1000, "1000", "1,000", "1e3", "0 - 1000", (None, 1000)])
def test_spellings_of_a_range(within):
    expected = float(sum(row[0] for row in reference.Race(["A"], {"A": 1, "C": 99}).pmf(1000)))
    rare = mw.Background.from_frequencies("A=0.01,C=0.99")
    assert mw.race(["A"], rare, within=within).table.p_first_within[0] == close(expected)


def test_a_sum_over_many_states_keeps_its_last_digits():
    race = mw.race("A" + "N" * 16 + "T", mw.Background.from_gc(0.4))
    assert race.pmf(18) == close(0.3 * 0.3, rel=1e-14)
