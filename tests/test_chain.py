"""The chain solver against the exact reference, the paper's solver and itself."""

import math
from fractions import Fraction as F

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import motifwait as mw
import reference
from helpers import UNIFORM, assert_matches, background_of, close, fasta, random_dna, words
from motifwait import contest
from motifwait.solvers import settling

EVEN = mw.Background.from_gc(0.5)
word = st.text("AACCGGTTRYWN", min_size=1, max_size=4)
pattern = st.lists(word, min_size=1, max_size=2).map("|".join)
patterns = st.lists(pattern, min_size=1, max_size=3, unique=True)


@st.composite
def tables(draw, least=0, orders=(0, 1, 1, 2)):
    """Weights in which every context has a way on."""
    order = draw(st.sampled_from(orders))
    rows = st.lists(st.sampled_from([least, least, 1, 2, 5]), min_size=4, max_size=4).filter(any)
    cells = [weight for _ in range(4**order) for weight in draw(rows)]
    return dict(zip(words(order + 1), cells, strict=True))


def sticky(leak):
    """AT-rich and GC-rich regions, between which the text seldom moves."""
    return {
        w: (1 + (w[1] in "AC") + (w[0] == "G")) * (1 if (w[0] in "AT") == (w[1] in "AT") else leak)
        for w in words(2)
    }


ALTERNATING = {w: (1 + (w[1] in "AC")) * ((w[0] in "AG") != (w[1] in "AG")) for w in words(2)}


@pytest.fixture(params=["squared", "pushed"])
def any_method(request, monkeypatch):
    """Small chains are squared whole; lowered thresholds send them the large chains' way."""
    if request.param == "pushed":
        monkeypatch.setattr(settling, "ALWAYS_DENSE", 0)
        monkeypatch.setattr(settling, "DENSE_IF_SLOW", 0)
        monkeypatch.setattr(settling, "MOST_WORK", 2e7)


@pytest.mark.usefixtures("any_method")
@given(patterns, tables())
def test_random_races(motifs, weights):
    out = reference.shadowed(motifs)
    if not any(reference.Race(motifs, weights, out=out).figures()[0]):
        with pytest.raises(mw.MotifError, match="no motif can ever occur"):
            mw.race(motifs, background_of(weights), reduce=True)
        return
    race = mw.race(motifs, background_of(weights), reduce=True)
    assert race.motifs.shadowed == [motifs[index] for index in out]
    assert_matches(race, motifs, weights, out=out)


@pytest.mark.usefixtures("any_method")
@settings(max_examples=60)
@given(patterns, tables(orders=(0, 1)), word)
def test_random_races_after_a_site(motifs, weights, after):
    out = reference.shadowed(motifs)
    expected = reference.Race(motifs, weights, after, out)
    if not expected.start:
        with pytest.raises(mw.MotifError, match="never occurs"):
            mw.race(motifs, background_of(weights), reduce=True, after=after)
        return
    assume(any(expected.figures()[0]))
    race = mw.race(motifs, background_of(weights), reduce=True, after=after)
    assert_matches(race, motifs, weights, after, out)


@settings(max_examples=50)
@given(patterns, tables(least=1, orders=[0]), st.none() | word)
def test_exact_degenerate_races(motifs, weights, after):
    out = reference.shadowed(motifs)
    shares = {letter: F(weight, sum(weights.values())) for letter, weight in weights.items()}
    background = mw.Background.from_frequencies(shares)
    race = mw.race(motifs, background, reduce=True, after=after, within=(2, 6), exact=True)
    expected = reference.Race(motifs, weights, after, out)
    chances, _, _, mean, _ = expected.figures()
    assert (list(race.table.p_first), race.mean) == (chances, mean)
    assert list(race.table.p_first_within) == [*map(sum, zip(*expected.pmf(6)[1:], strict=True))]
    assert_matches(race, motifs, weights, after, out)


@settings(max_examples=40)
@given(st.lists(st.text("ACGT", min_size=2, max_size=45), min_size=1, max_size=6))
def test_chain_and_paper_agree(motifs):
    assume(not reference.shadowed(motifs))
    background = mw.Background.from_frequencies("A=0.1,C=0.2,G=0.3,T=0.4")
    by_paper = mw.race(motifs, background)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(contest, "PAPER_WORDS", 0)
        by_chain = mw.race(motifs, background)
    assert by_paper._prediction._algebra
    assert not by_chain._prediction._algebra
    for column in by_paper.table.columns[2:]:
        assert list(by_chain.table[column]) == close(list(by_paper.table[column]))


@pytest.mark.usefixtures("any_method")
@pytest.mark.parametrize("leak", [1, F(1, 10**3), F(1, 10**8), F(1, 10**20), F(1, 10**30), 0])
@pytest.mark.parametrize("size", [3, 30])
def test_slow_mixing_at_any_wait(leak, size, monkeypatch):
    monkeypatch.setattr(settling, "MOST_WORK", 1e9)
    motifs = [("ATT" * 30)[: 2 * size], ("GGC" * 30)[: 2 * size + 1], "ACT" + "GA" * 3]
    weights = {w: float(weight) for w, weight in sticky(leak).items()}
    assert_matches(mw.race(motifs, background_of(weights)), motifs, weights)


@pytest.mark.usefixtures("any_method")
@pytest.mark.parametrize("after", [None, "AC"])
def test_periodic_background_with_a_long_wait(after):
    motifs = ["ACGT" * 30, "GC" * 58 + "A"]
    race = mw.race(motifs, background_of(ALTERNATING), after=after)
    assert race.mean > 1e37
    assert_matches(race, motifs, ALTERNATING, after)


@pytest.mark.parametrize("weights", [sticky(1e-5), sticky(1e-25), ALTERNATING])
def test_a_large_slow_chain_matches_the_same_model_at_a_low_order(weights):
    """Written at order 6, an order-1 model has thousands of states and the same answers."""
    motifs = ["ATATATATATATATATAT", "GCGCGCGCGCGCGCGCGC"]
    if weights is ALTERNATING:
        motifs += [f"AC{tail}" for tail in ("RYRYRYRYRYGTACGTACGTAC", "RYRYRYRYRYATGCATGCATGC")]
    totals = {a: sum(weights[a + b] for b in "ACGT") for a in "ACGT"}
    long = {
        w: totals[w[0]] * math.prod(weights[w[i : i + 2]] / totals[w[i]] for i in range(6))
        for w in words(7)
    }
    # The letter before the start must have the same odds in both.
    ends = {a: sum(weight for w, weight in long.items() if w[5] == a) for a in "ACGT"}
    short = {w: ends[w[0]] * weights[w] / totals[w[0]] for w in words(2)}
    large, small = (mw.race(motifs, background_of(table)) for table in (long, short))
    for column in small.table.columns[2:]:
        assert list(large.table[column]) == close(list(small.table[column]))
    assert large.cdf(small.mean) == close(small.cdf(small.mean))


def test_wait_alone_of_many_motifs():
    weights = {w: 1 + (7 * index) % 5 for index, w in enumerate(words(2))}
    motifs = [random_dna(12, seed) for seed in range(60)]
    waits = [reference.Race([motif], weights).figures()[3] for motif in motifs]
    assert list(mw.race(motifs, background_of(weights)).table.mean_wait_alone) == close(waits)


def test_return_time_is_one_over_the_rate():
    assert mw.race(["ATAT"], EVEN, after="ATAT").mean == close(256)
    assert mw.race(["GANTC"], EVEN, after="HinfI", exact=True).mean == 256


@pytest.mark.parametrize(
    ("motifs", "chances"), [("GAWTC,GAMTC", [2 / 3, 1 / 3]), ("GRCC,ACC", [0.2, 0.8])]
)
def test_ties(motifs, chances):
    with pytest.warns(mw.MotifwaitWarning, match="can tie"):
        assert list(mw.race(motifs, EVEN).table.p_first) == close(chances)


def test_a_race_that_may_never_end():
    weights = dict.fromkeys(words(2), 0) | {"AA": 1, "AC": 1, "CC": 1, "GG": 1}
    with pytest.warns(mw.MotifwaitWarning, match="may never end"):
        race = mw.race(["AC"], background_of(weights))
    assert race.mean == race.table.mean_wait_alone[0] == race.quantile(0.5) == math.inf
    assert race.table.p_first[0] == close(1 / 4)
    assert race.sf(1e9) == close(3 / 4)


def test_a_context_with_no_way_on():
    weights = dict.fromkeys(words(2), 0) | {"AA": 1, "AC": 1}
    with pytest.raises(mw.BackgroundError, match=r"context C.*--pseudocount"):
        mw.race(["AA"], background_of(weights))


def test_waits_at_the_edge_of_floats():
    flat = background_of(dict.fromkeys(words(2), 1))
    race = mw.race(["A" * 449 + "C"], flat)
    assert [race.mean, race.sd] == close([4**450, 4**450])
    for motifs in (["A" * 599 + "C"], ["A" * 599 + "C", "GT"]):
        with pytest.raises(mw.LimitError, match="--exact"):
            mw.race(motifs, flat)


@pytest.mark.parametrize(
    ("motifs", "options", "message"),
    [
        (["A" + "N" * 60 + "T"], {}, "5,000,000 chain states"),
        (["A" + "N" * 12 + "T"], {"exact": True}, "too large for --exact"),
        (["A" * 1001], {}, "1,000 letters"),
        (["ACG"] * 100_001, {}, "100,000 motifs"),
    ],
)
def test_limits(motifs, options, message):
    with pytest.raises(mw.LimitError, match=message):
        mw.race(motifs, EVEN, **options)


def test_gapped_words_are_never_expanded():
    race = mw.race(["CCANNNNNNNNNTGG"], EVEN)
    assert len(race._run.contest.automaton(0).winners) < 500
    assert mw.race(["CCANNNNNNNNNTGG"], EVEN, after="XcmI").mean == close(4**6)
    assert_matches(mw.race(["CANNNNTG"], EVEN), ["CANNNNTG"], UNIFORM)


def test_a_rate_summed_over_many_states_keeps_its_digits():
    background = mw.Background.from_frequencies("A=0.3,C=0.2,G=0.2,T=0.3")
    word = "A" + "N" * 15 + "C"
    race = mw.race([word], background, observed=fasta("A" * 116))
    assert race.table.expected_hits[0] == close(100 * 0.3 * 0.2, rel=1e-14)
