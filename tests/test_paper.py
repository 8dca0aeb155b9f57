"""Every example and identity in Ostaszewska and Zajkowski's paper."""

from fractions import Fraction as F

import pytest
import sympy as sp
from hypothesis import assume, given
from hypothesis import strategies as st

import motifwait as mw
import reference
from helpers import assert_matches, close

p, s = sp.symbols("p s")
q = 1 - p
COIN = mw.Background.from_frequencies({"H": p, "T": q})
TOSSES = ["THH", "HTH", "HHT"]
DETERMINANT = -(p**3) * q**2 * s**5 - 2 * p**2 * q * s**3 + p * q * s**2 + 1
NUMERATORS = [
    p**2 * q * s**3 * (-(p**2) * q * s**3 + p * q * s**2 - p * s + 1),
    p**2 * q * s**3 * (1 - p * s),
    p**2 * q * s**3 * (-p * q**2 * s**3 - q * s + 1),
]


def same(found, expected):
    return [sp.cancel(a - b) for a, b in zip(found, expected, strict=True)] == [0] * len(expected)


def coin(heads):
    return mw.Background.from_frequencies({"H": heads, "T": 1 - heads})


def test_correlation_polynomials_of_the_first_example():
    matrix = mw.MotifSet(["THH", "THTH"]).correlation_matrix(COIN)
    assert same(matrix.loc["THH"], [1, p * s])
    assert same(matrix.loc["THTH"], [0, p * q * s**2 + 1])


def test_dna_example_in_symbols():
    a, c, g, t = sp.symbols("p_a p_c p_g p_t")
    background = mw.Background.from_frequencies({"A": a, "C": c, "G": g, "T": t})
    race = mw.race(["ACG", "ATG", "AG"], background, exact=True)
    total = c + t + 1
    assert sp.Matrix(race.motifs.correlation_matrix(background).to_numpy()) == sp.eye(3)
    assert same(race.table.p_first, [c / total, t / total, 1 / total])
    assert same([race.mean], [1 / (a * g * total)])
    longer = (a * g + 1) / (a * g * total)
    shorter = (1 - a * g * (c + t)) / (a * g * total)
    assert same(race.table.mean_wait_if_first, [longer, longer, shorter])
    assert same(race.table.mean_wait_alone, [1 / (a * c * g), 1 / (a * g * t), 1 / (a * g)])


def test_remark_on_an_identity_matrix():
    background = mw.Background.from_frequencies("A=1/10,C=1/5,G=3/10,T=2/5")
    race = mw.race(["ACG", "ATTG", "AG"], background, exact=True)
    chances, lengths = [F(6, 1000), F(48, 10000), F(3, 100)], [3, 4, 2]
    usual = sum(a * b for a, b in zip(chances, lengths, strict=True)) / sum(chances)
    assert list(race.table.mean_wait_if_first) == [1 / sum(chances) + n - usual for n in lengths]


def test_coin_example_matrix_and_determinant():
    matrix = sp.Matrix(mw.MotifSet(TOSSES).correlation_matrix(COIN).to_numpy())
    printed = [
        [1, p * s, p**2 * s**2],
        [p * q * s**2, p * q * s**2 + 1, p * s],
        [p * q * s**2 + q * s, p * q * s**2, 1],
    ]
    assert same(matrix, sp.Matrix(printed))
    assert same([matrix.det()], [DETERMINANT])


def test_theorem_gives_the_generating_functions():
    race = mw.race(TOSSES, COIN, exact=True)
    below = sum(NUMERATORS) + (1 - s) * DETERMINANT
    assert same(map(race.generating_function, TOSSES), [top / below for top in NUMERATORS])
    assert same([race.tail_generating_function()], [DETERMINANT / below])
    assert same([(1 - s) * race.tail_generating_function() + race.generating_function()], [1])


def test_coin_example_chances_and_mean():
    race = mw.race(TOSSES, COIN, exact=True)
    chances = [q * (1 + p * q) / (1 + q), q / (1 + q), p * (1 - q**2) / (1 + q)]
    assert same(race.table.p_first, chances)
    mean = (-(p**5) + 2 * p**4 + p**3 - 3 * p**2 + p + 1) / (p**2 * (1 - p) * (2 - p))
    assert same([race.mean], [mean])


def test_proposition_on_the_conditional_mean():
    race = mw.race(TOSSES, COIN, exact=True)
    shares = [top / sum(NUMERATORS) for top in NUMERATORS]
    expected = [race.mean + (share.diff(s) / share).subs(s, 1) for share in shares]
    assert same(race.table.mean_wait_if_first, expected)


def test_fair_coin():
    race = mw.race(TOSSES, coin(F(1, 2)), exact=True)
    assert list(race.table.p_first) == [F(5, 12), F(1, 3), F(1, 4)]
    assert list(race.table.mean_wait_if_first) == [F(86, 15), F(16, 3), 4]
    assert race.mean == F(31, 6)


def test_erratum():
    """HHT wins only by opening with HH, so its wait is 2 + 1/q and not the printed formula."""
    assert same([mw.race(TOSSES, COIN).table.mean_wait_if_first[2]], [2 + 1 / q])
    waits = mw.race(TOSSES, coin(F(1, 3)), exact=True).table.mean_wait_if_first
    assert list(waits) == [F(103, 11), 9, F(7, 2)]


tosses = st.text("HT", min_size=1, max_size=7)
heads = st.fractions(F(1, 20), F(19, 20), max_denominator=20)


@given(tosses, heads)
def test_solovev_formula(word, chance):
    def prefix_chance(size):
        return chance ** word[:size].count("H") * (1 - chance) ** word[:size].count("T")

    sizes = [size for size in range(1, len(word) + 1) if word[:size] == word[-size:]]
    assert mw.race([word], coin(chance), exact=True).mean == sum(
        1 / prefix_chance(size) for size in sizes
    )


@given(st.lists(tosses, min_size=2, max_size=4), heads)
def test_li_identity(patterns, chance):
    assume(not reference.shadowed(patterns, "HT"))
    race = mw.race(patterns, coin(chance), exact=True)
    for _, row in race.motifs.conway_matrix(coin(chance)).iterrows():
        assert sum(row.to_numpy() * race.table.p_first.to_numpy()) == race.mean


@given(st.lists(tosses, min_size=1, max_size=4), heads)
def test_fractions_and_floats_match_the_reference(patterns, chance):
    out = reference.shadowed(patterns, "HT")
    weights = {"H": chance, "T": 1 - chance}
    exact = mw.race(patterns, coin(chance), exact=True, reduce=True)
    assert list(exact.table.p_first) == reference.Race(patterns, weights, out=out).figures()[0]
    for race in (exact, mw.race(patterns, coin(chance), reduce=True)):
        assert_matches(race, patterns, weights, out=out)


@pytest.mark.parametrize(
    "patterns",
    [
        ["ACGT" * 10, "A" * 40, "GATTACA" * 6],
        ["AC", "GT" * 15],
        # A rival that almost always comes just before: plain floats lose 21 digits here.
        ["A" * 40, "C" + "A" * 39, "G" + "A" * 39, "T" + "A" * 39],
    ],
)
def test_floats_keep_their_digits(patterns):
    weights = {"A": F(3, 10), "C": F(1, 5), "G": F(1, 5), "T": F(3, 10)}
    assert_matches(mw.race(patterns, mw.Background.from_frequencies(weights)), patterns, weights)


def test_penney_seven_to_one_and_a_certain_wait():
    table = mw.race(["THH", "HHH"], coin(0.5)).table
    assert list(table.p_first) == [7 / 8, 1 / 8]
    assert table.sd_wait_if_first[1] == 0


def test_matrix_at_a_value_of_s():
    motifs = mw.MotifSet(TOSSES)
    assert motifs.correlation_matrix(coin(F(1, 2)), 1).loc["HHT", "THH"] == F(3, 4)
    assert motifs.correlation_matrix(coin(0.5), 0.5).loc["HHT", "THH"] == close(1 / 16 + 1 / 4)


def test_formulas_render_in_a_notebook():
    assert r"$\frac{" in mw.race(TOSSES, COIN)._repr_html_()


def test_beyond_floats_points_to_exact():
    even = mw.Background.from_gc(0.5)
    word = "A" * 599 + "C"
    with pytest.raises(mw.LimitError, match="--exact"):
        mw.race([word], even)
    assert mw.race([word], even, exact=True).mean == 4**600
    assert mw.race([word[200:]], even).sd == close(4**400)
