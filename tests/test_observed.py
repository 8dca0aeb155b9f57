"""The race on the real sequence."""

import bisect
import random

import numpy as np
import pytest
from Bio.Seq import Seq
from hypothesis import given, settings
from hypothesis import strategies as st

import motifwait as mw
import reference
from helpers import LAMBDA, background_of, close, fasta, random_dna, words
from motifwait.observed import walk
from motifwait.observed.tally import WAIT_GRID
from motifwait.sequences import windows
from test_chain import EVEN, word

long_word = st.sampled_from(
    ["ANNNNNNNNC", "ANNCNNGNNNT", "NNNNNAC", "AAAAAAAAAAAA", "RYNNNNNNNNNN"]
)
motif = st.lists(word | word | long_word, min_size=1, max_size=2).map("|".join)
runs = st.sampled_from(["A", "C", "G", "T", "AC", "N", "A" * 13, random_dna(20), random_dna(30, 1)])
records = st.lists(st.lists(runs, max_size=12).map("".join), min_size=1, max_size=3)


def mean(values):
    return sum(values) / len(values) if values else None


@settings(max_examples=100)
@given(
    records,
    st.lists(motif, min_size=1, max_size=3, unique=True),
    st.none() | word,
    st.integers(1, 50),
    st.sampled_from([1, 2]),
)
def test_against_a_letter_by_letter_walk(texts, motifs, after, size, threads):
    texts = ["ACGT", *texts]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(windows, "WINDOW_LETTERS", size)
        options = {"after": after, "within": (3, 9), "reduce": True, "threads": threads}
        (race,) = mw.scan(fasta(*texts), motifs, background=EVEN, observed=True, **options)
    hits, races = reference.observed_races(texts, motifs, after, race.motifs._shadowed)
    finished = [result for result in races if result]
    table, indices = race.table, range(len(motifs))
    assert list(table.observed_hits) == hits
    assert list(table.observed_p_first) == close(
        [mean([w == i for w, _ in finished]) for i in indices]
    )
    assert list(table.observed_mean_wait_if_first) == close(
        [mean([n for w, n in finished if w == i]) for i in indices]
    )
    assert list(table.observed_p_first_within) == close(
        [mean([w == i and 3 <= n <= 9 for w, n in finished]) for i in indices]
    )
    assert [table.observed_mean_wait_any[0], table.observed_unfinished[0]] == close(
        [mean([n for _, n in finished]), mean([result is None for result in races])]
    )
    assert race._walk.tally.races_up_to([0]).tolist() == [
        sum(w == 0 and n <= edge for w, n in finished) for edge in WAIT_GRID
    ]


def test_many_motifs():
    text = random_dna(3000)
    motifs = list({text[at : at + 9 + at % 7] for at in range(0, 2900, 19)})
    race = mw.race(motifs, EVEN, observed=Seq(text), reduce=True)
    assert list(race.table.observed_hits) == [Seq(text).count_overlap(motif) for motif in motifs]


def test_a_palindrome_counts_once():
    table = mw.race(mw.MotifSet(enzymes="EcoRI,HindIII"), EVEN, observed=LAMBDA).table
    assert list(table.observed_hits) == [5, 6]
    assert table.observed_p_first_se.isna().all()


def test_expected_hits_count_the_places_where_a_word_fits():
    table = mw.race(
        "ACGTA,G|GG|TTT", EVEN, reduce=True, observed=fasta("A" * 10 + "NAA", "A")
    ).table
    assert list(table.expected_hits) == close([6 / 4**5, 13 / 4 + 8 / 64])


def test_unfinished_races_are_noted():
    contigs = fasta(*(random_dna(300, seed) for seed in range(50)))
    with pytest.warns(mw.MotifwaitWarning, match="unfinished.*biases"):
        mw.race("CTAG", EVEN, observed=contigs)


def test_per_record():
    races = mw.scan(fasta("ACGTAG", "NN", "AGAG"), "AG", per_record=True, observed=True)
    assert [race.table.observed_hits[0] for race in races] == [1, 0, 2]


def test_starts_that_wait_long_are_pooled_without_loss(monkeypatch):
    monkeypatch.setattr(walk, "MOST_WAITING", 10)
    monkeypatch.setattr(windows, "WINDOW_LETTERS", 100)
    race = mw.race("G", EVEN, after="A", within=(50, 149), observed=Seq("A" * 5000 + "G"))
    assert race.table.observed_mean_wait_any[0] == close(5001 / 2)
    assert race.table.observed_p_first_within[0] == close(100 / 5000)


WEIGHTS = {word: 2 + (5 * index) % 7 for index, word in enumerate(words(2))}


def drawn(length, seed):
    """Text from the order-1 model."""
    rng, last, letters = random.Random(seed), "A", []
    steps = {a: np.cumsum([WEIGHTS[a + b] for b in "ACGT"]).tolist() for a in "ACGT"}
    for _ in range(length):
        last = "ACGT"[bisect.bisect(steps[last], rng.random() * steps[last][-1])]
        letters.append(last)
    return "".join(letters)


@pytest.fixture(scope="module")
def genomes():
    return [Seq(drawn(100_000, seed)) for seed in range(50)]


@pytest.mark.parametrize("after", [None, "GAT"])
def test_errors_are_neither_too_wide_nor_too_narrow(genomes, after):
    background = background_of(WEIGHTS)
    races = [
        mw.race("GATC,CCCC,CWGG", background, observed=genome, after=after, within=(10, 60))
        for genome in genomes
    ]
    for figure in ("hits", "p_first", "mean_wait_if_first", "mean_wait_any", "p_first_within"):
        predicted = "expected_hits" if figure == "hits" else figure
        scores = np.array(
            [
                (table[f"observed_{figure}"] - table[predicted]) / table[f"observed_{figure}_se"]
                for table in (race.table for race in races)
            ]
        )
        assert np.isfinite(scores).mean() > 0.9, figure
        assert 0.75 < np.sqrt(np.nanmean(scores**2)) < 1.3, figure
        assert np.nanmean(np.abs(scores) > 3) < 0.03, figure
    assert sum(any("differs" in note for note in race.notes) for race in races) <= 2


def test_a_planted_motif_is_flagged(genomes):
    text = str(genomes[0])
    planted = "GCTGGTGG".join(text[at : at + 700] for at in range(0, len(text), 700))
    with pytest.warns(mw.MotifwaitWarning, match="differs .* for GCTGGTGG"):
        mw.race("GCTGGTGG,GATC", background_of(WEIGHTS), observed=Seq(planted))


def test_an_absent_motif_is_flagged(genomes):
    with pytest.warns(mw.MotifwaitWarning, match="differs .* for GATC"):
        mw.race("GATC", background_of(WEIGHTS), observed=genomes[0].replace("GATC", "GATT"))
