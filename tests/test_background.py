"""Estimating, giving, saving and reading a background."""

import io
from fractions import Fraction as F

import pytest
from Bio import SeqIO
from Bio.Seq import Seq

import motifwait as mw
import reference
from helpers import LAMBDA, ROOT, assert_matches, close, fasta, random_dna, words

GENOME = str(SeqIO.read(LAMBDA, "fasta").seq)
MOTIFS = ["TAA|TAG|TGA", "ATG"]


@pytest.mark.parametrize(("order", "given", "used"), [(0, None, 0), (1, None, F(1, 10)), (2, 5, 5)])
def test_estimate_from_lambda(order, given, used):
    counts = reference.word_counts([GENOME], order + 1)
    weights = {word: count + used for word, count in zip(words(order + 1), counts, strict=True)}
    background = mw.Background.from_sequences(LAMBDA, order, pseudocount=given)
    assert_matches(mw.race(MOTIFS, background), MOTIFS, weights)


@pytest.mark.parametrize("gc", [0.41, "0.41", "41%", F(41, 100)])
def test_gc(gc):
    assert mw.race("G", mw.Background.from_gc(gc), exact=True).mean == F(200, 41)


def test_rounded_frequencies_are_rescaled():
    with pytest.warns(mw.MotifwaitWarning, match="rescaled"):
        die = mw.Background.from_frequencies(dict.fromkeys(range(1, 7), 0.17))
    assert mw.race("66", die, exact=True).mean == 42


def test_bases_may_be_missing_or_rna():
    background = mw.Background.from_frequencies("a = 50%, u = 1/2")
    assert background.frequencies == {"A": 0.5, "C": 0, "G": 0, "T": 0.5}
    assert mw.race("W", background).mean == close(1)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: mw.Background.from_frequencies("A=0.5,C=0.5,G=0.5,T=0.1"), "sum to 1.6"),
        (lambda: mw.Background.from_frequencies("A=1.5,C=-0.5"), "0 or more"),
        (lambda: mw.Background.from_frequencies("A=nan,C=1"), "like 0.25"),
        (lambda: mw.Background.from_frequencies("A=1/0"), "like 0.25"),
        (lambda: mw.Background.from_frequencies("AC=1"), "one character"),
        (lambda: mw.Background.from_frequencies("A=.5,A=.5"), "twice"),
        (lambda: mw.Background.from_frequencies("0.5,0.5"), "LETTER=FREQUENCY"),
        (lambda: mw.Background.from_gc(41), "41%"),
        (lambda: mw.Background.from_sequences(LAMBDA, 11), "order 10"),
        (lambda: mw.Background.from_sequences(LAMBDA, 1.5), "whole number"),
        (lambda: mw.Background.from_sequences(LAMBDA, pseudocount=-1), "pseudocount"),
        (lambda: mw.race("GC", mw.Background.from_gc(0)), "has no C, G"),
    ],
)
def test_bad_backgrounds(make, message):
    with pytest.raises(mw.MotifwaitError, match=message):
        make()


def test_notes_on_thin_evidence():
    with pytest.warns(mw.MotifwaitWarning, match="too short for order 7.*supports order 5"):
        mw.Background.from_sequences(LAMBDA, 7)
    background = mw.Background.from_sequences(Seq("AACCTTGGA" * 99), 1)
    with pytest.warns(mw.MotifwaitWarning, match="for ACGT rest on the pseudocount alone"):
        mw.race("ACGT,TTGG,SSA", background)
    assert mw.race(MOTIFS, mw.Background.from_sequences(LAMBDA, 3)).notes == []


@pytest.mark.parametrize("name", ["saved.bg", "saved.bg.gz"])
@pytest.mark.parametrize("order", [0, 3, 6])
def test_a_saved_background_gives_the_same_answer(tmp_path, name, order):
    background = mw.Background.from_sequences(LAMBDA, order)
    background.save(tmp_path / name)
    first, again = (
        mw.race(MOTIFS, model, exact=not order)
        for model in (background, mw.Background.from_file(tmp_path / name))
    )
    assert again.table.equals(first.table)
    assert again.notes == first.notes


def test_saved_format_1_still_opens():
    background = mw.Background.from_file(ROOT / "tests" / "stored" / "lambda_format_1.bg")
    counts = reference.word_counts([GENOME], 2)
    assert background._estimate.counts[1].tolist() == counts
    weights = {word: count + F(1, 10) for word, count in zip(words(2), counts, strict=True)}
    assert_matches(mw.race(MOTIFS, background), MOTIFS, weights)


def test_an_edited_file_is_taken_at_its_word(tmp_path):
    mw.Background.from_sequences(Seq("ACGT" * 10)).save(tmp_path / "bg")
    text = (tmp_path / "bg").read_text().replace("A 0.25", "A 0.26").replace("C 0.25", "C 0.24")
    assert mw.race("A", mw.Background.from_file(io.StringIO(text)), exact=True).mean == F(50, 13)


def test_saving_any_alphabet_and_never_over_the_input(tmp_path):
    mw.Background.from_frequencies("H=0.25,t=0.75").save(tmp_path / "coin")
    background = mw.Background.from_file(tmp_path / "coin")
    assert background.frequencies == {"H": 0.25, "t": 0.75}
    with pytest.raises(mw.FileError, match="never overwritten"):
        background.save(tmp_path / "coin")


LETTERS = "# order 0\na\t0.3\nc\t0.2\n\ng 0.2\nt 0.3\n"
WEIGHTS = {word: F(625 + 9 * (index - 8), 10000) for index, word in enumerate(words(2))}
PAIRS = "".join(f"{word.lower()}  {float(weight):.3e}\n" for word, weight in WEIGHTS.items())


@pytest.mark.parametrize("text", [LETTERS + PAIRS, PAIRS, "My model\n" + PAIRS.replace(".", ",")])
def test_the_longest_words_are_the_table(text):
    assert_matches(mw.race(MOTIFS, mw.Background.from_file(io.StringIO(text))), MOTIFS, WEIGHTS)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LETTERS + PAIRS.rpartition("tt")[0], "TT is missing"),
        (LETTERS + "aa many\n", "line 7"),
        (LETTERS.replace("0.3", "-0.3"), "line 2"),
        (LETTERS + "a 0.3\n", "twice"),
        (LETTERS.replace("0.2", "20"), "sum to 40.6"),
        (">seq\n" + "ACGT\n" * 9, "not a MEME background"),
        ("# motifwait format=2\n" + LETTERS, "later motifwait"),
        ("# motifwait format=1 order=1\n" + LETTERS.upper(), "cut short"),
    ],
)
def test_bad_meme_files(text, message):
    with pytest.raises(mw.FileError, match=message):
        mw.Background.from_file(io.StringIO(text))


def test_per_record():
    records = [random_dna(500, 1), "NNNN", random_dna(400, 2), "A"]
    with pytest.warns(mw.MotifwaitWarning, match=r"record r1: NA rows.*likewise 1 record: r3"):
        races = list(mw.scan(fasta(*records), MOTIFS, order=1, pseudocount=1, per_record=True))
    assert [race.record for race in races] == ["r0", "r1", "r2", "r3"]
    for index in (0, 2):
        counts = reference.word_counts([records[index]], 2)
        weights = {word: count + 1 for word, count in zip(words(2), counts, strict=True)}
        assert list(races[index].table.p_first) == close(
            reference.Race(MOTIFS, weights).figures()[0]
        )
    assert races[1].table.p_first.isna().all()
    with pytest.raises(mw.BackgroundError, match="record r1"):
        races[1].cdf(1)
    with pytest.raises(mw.FileError, match="nothing to count"):
        list(mw.scan(fasta("NN", "N"), MOTIFS, per_record=True))


def test_a_note_points_at_the_callers_line():
    with pytest.warns(mw.MotifwaitWarning, match="rescaled") as raised:
        mw.Background.from_frequencies("A=0.33,C=0.33,G=0.33")
    assert raised[0].filename == __file__
