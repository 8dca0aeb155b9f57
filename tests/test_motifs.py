"""Reading motifs, and the check that a set is reduced."""

import io

import pytest
from Bio.Restriction import AllEnzymes, EcoRI
from Bio.Seq import Seq
from hypothesis import given

import motifwait as mw
import reference
from motifwait.motifs.enzymes import split_enzymes
from motifwait.motifs.patterns import read_words
from test_chain import patterns

PLAIN = ["ACG", "ATG", "AG"]
NAMED = ["site 1", "site 2", "site 3"]


@pytest.mark.parametrize(
    "typed",
    [
        "ACG, ATG, AG,",
        "acg;aug;ag",
        "A^CG A^TG A^G",
        "5'-ACG-3',5\u2032 - ATG - 3\u2032, 5'AG3'",
        "A/CG,ATG(1/5),A\u2193G",
        [Seq("ACG"), "ATG", "AG"],
    ],
)
def test_typed_lists(typed):
    motifs = mw.MotifSet(typed)
    assert motifs.names == motifs.patterns == PLAIN


def test_names_and_words():
    motifs = mw.MotifSet("chi = GCTGGTGG, stop codon=TAA | TAG|TAA")
    assert (motifs.names, motifs.patterns) == (["chi", "stop codon"], ["GCTGGTGG", "TAA|TAG"])
    assert mw.MotifSet({"a,b=c": ["TAA", "TAG"]}).names == ["a,b=c"]
    assert mw.MotifSet("site 1=ACG").names == ["site 1"]


def test_both_strands():
    motifs = mw.MotifSet("GAATTC,GCTGGNR", both_strands=True)
    assert motifs.names == ["GAATTC", "GCTGGNR"]
    assert motifs.patterns == ["GAATTC", "GCTGGNR|YNCCAGC"]


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("ACG,AJG", "'AJG' has the letter 'J'"),
        ("TAA/TAG/TGA", "letter '/'"),
        ("3'-ACG-5'", "letter '3'"),
        ("TAA||TAG", "empty word"),
        ("name=", "empty word"),
        (" , ", "no motifs"),
        ("a=ACG,a=ATG", "two motifs are named 'a'"),
        ([None], "a motif is text"),
    ],
)
def test_bad_motifs(typed, message):
    with pytest.raises(mw.MotifError, match=message):
        mw.MotifSet(typed)


def test_an_enzyme_given_as_a_motif_gets_a_hint():
    with pytest.raises(mw.MotifError, match="--enzymes"):
        mw.MotifSet("EcoRI")


def test_the_refusal_names_every_pair():
    with pytest.raises(mw.MotifError) as caught:
        mw.MotifSet("AC,GT,ACGT,x=AC,TRA,TAA|TGA")
    for part in ("ACGT always contains AC, GT", "x (AC) repeats AC", "TAA|TGA", "--reduce"):
        assert part in str(caught.value)


@given(patterns)
def test_shadowing_matches_the_definition(motifs):
    expected = [mw.MotifSet(motifs[index]).names[0] for index in reference.shadowed(motifs)]
    assert mw.MotifSet(motifs, reduce=True).shadowed == expected


def test_enzymes_in_a_set():
    assert mw.MotifSet(enzymes="BglI,MspI").shadowed == []
    with pytest.raises(mw.MotifError, match=r"SfiI .* always contains BglI"):
        mw.MotifSet(enzymes="BglI,SfiI")
    motifs = mw.MotifSet(enzymes=[EcoRI, "bsai", "Hind III, PstI"])
    assert motifs.names == ["EcoRI", "BsaI", "HindIII", "PstI"]
    assert motifs.patterns[:2] == ["GAATTC", "GGTCTC|GAGACC"]


def test_every_enzyme_parses():
    for enzyme in AllEnzymes:
        (entry,) = split_enzymes(str(enzyme).upper())
        assert "|".join(read_words(entry.text, "ACGT")) == enzyme.site


@pytest.mark.parametrize(
    ("typed", "meant"),
    [("EcoR1", "EcoRI"), ("Hind3", "HindIII"), ("BamHl", "BamHI"), ("EcoRI-HF", "EcoRI")],
)
def test_near_misses(typed, meant):
    with pytest.raises(mw.MotifError, match=f"did you mean {meant}\\?"):
        mw.MotifSet(enzymes=typed)


def test_a_set_is_read_in_the_alphabet_of_its_background():
    coin = mw.Background.from_frequencies("H=1/2,T=1/2")
    assert mw.race(mw.MotifSet(["HHT", "TTT"]), coin).table.p_first[0] == pytest.approx(0.7)
    assert mw.race("hht,ttt", coin).table.p_first[0] == pytest.approx(0.7)
    assert mw.race(mw.MotifSet(["HH"]), mw.Background.from_gc(0.5), exact=True).mean * 9 == 28
    assert mw.MotifSet(["16", "11"]).patterns == ["16", "11"]
    with pytest.raises(mw.MotifError, match="use H, T"):
        mw.race("HN", coin)
    with pytest.raises(mw.MotifError, match="need DNA"):
        mw.race("HT", coin, both_strands=True)


ROWS = list(zip(NAMED, PLAIN, strict=True))


def table(form, top=""):
    return top + "".join(form.format(name, pattern) + "\n" for name, pattern in ROWS)


@pytest.mark.parametrize(
    "text",
    [
        *(table("{0}" + separator + "{1}") for separator in ["\t", ",", ";", " ", "|", "=", ": "]),
        table("{1}   {0}"),
        table("{1}\t{0}", "Motif\tName\n"),
        table("{0};{1}", "Sites for the screen;\n;\nName;Sequence (5'-3')\n"),
        table('"{0}","{1}"', "sep=,\nmotif,pattern\n"),
        table(",{0},,5'-{1}-3',\n,,,,"),
        table("7,{0},{1},TT", "no,name,pattern,overhang\n"),
        table("{0},{1}", "Bezeichnung,Muster\n"),
        table(">{0}\n{1}", "My sites\n"),
        table("{0}\t{1}\tcuts, rarely"),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_motif_tables(text, encoding):
    motifs = mw.MotifSet(file=io.BytesIO(text.replace("\n", "\r\n").encode(encoding)))
    assert (motifs.names, motifs.patterns) == (NAMED, PLAIN)


@pytest.mark.parametrize(
    "text",
    [
        "# mine\nacg \n\natg\nag",
        "Motifs\nACG\nATG\nAG",
        "ACG, ATG, AG,",
        "ACG,\nATG,\nAG",
        "ACG ATG\nAG",
    ],
)
def test_motif_lists(text):
    assert mw.MotifSet(file=io.StringIO(text)).names == PLAIN


def test_names_that_look_like_motifs():
    text = "name\tpattern\nGATAGATA\tWGATAR\nCAAT\tCCAAT\n"
    assert mw.MotifSet(file=io.StringIO(text)).patterns == ["WGATAR", "CCAAT"]
    with pytest.warns(mw.MotifwaitWarning, match="took column 2"):
        mw.MotifSet(file=io.StringIO("TATA\tTATAWAW\nCAAT\tCCAAT\n"))


def test_a_legacy_encoding_gets_a_note():
    with pytest.warns(mw.MotifwaitWarning, match="Windows-1252"):
        assert mw.MotifSet(file=io.BytesIO(b"r\xe9p;ACG\n")).names == ["rép"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("AJG\nATG\n", "line 1: .*'J'"),
        ("one\tAJG\ntwo\tATG\n", "line 1: .*'J'"),
        ("name,pattern\none,ACG\ntwo,\n", "line 3: 'two' has no pattern"),
        ("name,pattern\none,\ntwo,ACG\n", "line 2: 'one' has no pattern"),
        ("one,ACG\ntotal,7\n", "line 2"),
        (">one\n>two\nACG\n", "line 1: .*no pattern"),
        ("name,pattern\n", "no motifs"),
        ("MEME version 5\n", "weight matrices"),
    ],
)
def test_bad_motif_files(text, message):
    with pytest.raises(mw.FileError, match=message):
        mw.MotifSet(file=io.StringIO(text))


def test_a_line_break_in_a_cell_stays_in_its_row():
    motifs = mw.MotifSet(file=io.StringIO('"TATA\nbox",TATAWAW\nchi,GCTGGTGG\n'))
    assert (motifs.names, motifs.patterns) == (["TATA box", "chi"], ["TATAWAW", "GCTGGTGG"])
    with pytest.raises(mw.FileError, match="line 3"):
        mw.MotifSet(file=io.StringIO('"TATA\nbox",TATAWAW\nchi,GCTGGTGZ\n'))
    with pytest.raises(mw.FileError, match=r"line 2: .*several lines"):
        mw.MotifSet(file=io.StringIO('start,ATG\nstop,"TAA\nTAG"\n'))


def test_a_list_pasted_with_its_code_fence():
    assert mw.MotifSet(file=io.StringIO("```text\nACG\nATG\n```\n")).names == ["ACG", "ATG"]


def test_names_survive_a_joiner_and_a_legacy_byte_elsewhere():
    name = "\u0631\u0627\u0647\u200c\u0647\u0627"
    content = f"{name},ACG\n".encode() + b"r\xe9p,ATG\n"
    assert mw.MotifSet(file=io.BytesIO(content)).names == [name, "rép"]


def test_utf8_with_a_dos_end_mark_gets_no_note():
    motifs = mw.MotifSet(file=io.BytesIO("rép,ACG\n\x1a".encode()))
    assert mw.race(motifs, mw.Background.from_gc(0.5)).notes == []
