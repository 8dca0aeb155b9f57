"""Formats, compression, untidy files and refusals."""

import bz2
import gzip
import io
import lzma
import random
import struct
import tracemalloc
import warnings
from collections import Counter

import pytest
from Bio import SeqIO, bgzf
from Bio.Seq import Seq
from Bio.SeqIO.QualityIO import FastqGeneralIterator
from Bio.SeqRecord import SeqRecord
from hypothesis import given, settings
from hypothesis import strategies as st
from xopen import xopen

import motifwait as mw
import reference
from helpers import random_dna
from motifwait.files import blocks
from motifwait.sequences import formats, letters, windows

RECORDS = [random_dna(130, 1), random_dna(70, 2) + "NN" + random_dna(45, 3)]
EXPECTED = reference.word_counts(RECORDS, 3)


def wrapped(text, width=60):
    return "\n".join(text[at : at + width] for at in range(0, len(text), width))


def as_fasta(change=lambda text: text):
    return "".join(f">r{i} x\n{change(wrapped(text))}\n" for i, text in enumerate(RECORDS))


def by_biopython(kind):
    records = [SeqRecord(Seq(text), f"r{i}") for i, text in enumerate(RECORDS)]
    for record in records:
        record.annotations["molecule_type"] = "DNA"
        record.letter_annotations["phred_quality"] = [31] * len(record)  # "@", like a header
    return "".join(record.format(kind) for record in records).encode()


def as_bgzf(data):
    handle = io.BytesIO()
    handle.close = lambda: None
    with bgzf.BgzfWriter(fileobj=handle) as writer:
        writer.write(data[:100])
        writer.flush()
        writer.write(data[100:])
    return handle.getvalue()


def as_zstd(data):
    handle = io.BytesIO()
    with xopen(handle, "wb", format="zst", threads=0) as writer:
        writer.write(data)
    return handle.getvalue()


def as_twobit(order):
    bodies = []
    for text in RECORDS:
        gaps = [text.index("NN"), 2] if "NN" in text else []
        digits = text.translate(str.maketrans("TCAGN", "01230")) + "0" * (-len(text) % 4)
        numbers = [len(text), len(gaps) // 2, *gaps, 0, 0]
        packed = int(digits, 4).to_bytes(len(digits) // 4)
        bodies.append(struct.pack(f"{order}{len(numbers)}I", *numbers) + packed)
    index = struct.pack(f"{order}B2sIB2sI", 2, b"r0", 30, 2, b"r1", 30 + len(bodies[0]))
    return struct.pack(f"{order}4I", 0x1A412743, 0, 2, 0) + index + b"".join(bodies)


CLEAN = as_fasta().encode()
PACKERS = {
    "gzip": gzip.compress,
    "bzip2": bz2.compress,
    "xz": lzma.compress,
    "zstd": as_zstd,
    "bgzf": as_bgzf,
}
SAME = {
    "clean": CLEAN,
    "crlf": CLEAN.replace(b"\n", b"\r\n"),
    "cr": CLEAN.replace(b"\n", b"\r"),
    "bom": as_fasta().encode("utf-8-sig"),
    "joined files with marks": CLEAN.replace(b">", b"\xef\xbb\xbf>"),
    "utf-16": as_fasta().encode("utf-16"),
    "utf-16 without a mark": as_fasta().encode("utf-16-be"),
    "utf-32": as_fasta().encode("utf-32"),
    "legacy header": CLEAN.replace(b" x", b" 37\xb0C \x85 A>G"),
    "lower case rna": as_fasta(lambda text: text.lower().replace("t", "u")).encode(),
    "gaps": as_fasta(lambda text: text.replace("AC", "A--C") + "..").encode(),
    "numbered": as_fasta(lambda text: "  1 " + text.replace("\n", " 60\n 61\t") + "\n//").encode(),
    "no-break spaces": as_fasta(lambda text: text.replace("G", "G\u00a0")).encode(),
    "comments": b"; GATTACA\n" + as_fasta(lambda t: t.replace("\n", "\n # a >CAT\n")).encode(),
    "title": b"Batch 7\nDNA\n\n" + CLEAN,
    "empty records": b">none\n" + CLEAN + b">last",
    "dos end mark": CLEAN + b"\x1a",
    "first header lost": CLEAN.partition(b"\n")[2],
    "bare": wrapped("N".join(RECORDS)).encode(),
    "bare with a title": b"My plasmid\n" + wrapped("N".join(RECORDS)).encode(),
    "fastq": by_biopython("fastq"),
    "fastq with blank lines": b"\n" + by_biopython("fastq").replace(b"\n@r", b"\n\n@r") + b"\n",
    "genbank": by_biopython("genbank"),
    "genbank in utf-16": by_biopython("genbank").decode().encode("utf-16"),
    "embl": by_biopython("embl"),
    "2bit": as_twobit("<"),
    "big-endian 2bit in gzip": gzip.compress(as_twobit(">")),
    "gzip twice": gzip.compress(gzip.compress(CLEAN)),
    "padded xz": lzma.compress(CLEAN[:99]) + bytes(8) + lzma.compress(CLEAN[99:]),
} | {f"{name} in two": pack(CLEAN[:99]) + pack(CLEAN[99:]) for name, pack in PACKERS.items()}


def counts(source, order=2, **options):
    return mw.Background.from_sequences(source, order, **options)._estimate.counts[order].tolist()


@pytest.fixture(params=["file", "pipe"])
def saved(request, tmp_path):
    """A small file goes to Biopython, and a handle to the block reader. The name misleads."""

    def save(data):
        if request.param == "pipe":
            return io.BytesIO(data)
        (tmp_path / "in.fq.gz").write_bytes(data)
        return tmp_path / "in.fq.gz"

    return save


@pytest.mark.parametrize("name", SAME)
def test_same_as_a_clean_file(name, saved):
    assert counts(saved(SAME[name])) == EXPECTED


@pytest.mark.parametrize(
    ("name", "note"),
    [
        ("title", "skipped 2 lines above the sequence: 'Batch 7'"),
        ("comments", "skipped 3 comment lines"),
        ("bare", "read as bare sequence"),
        ("empty records", "2 empty records"),
        ("clean", "2 unknown bases"),
    ],
)
def test_what_is_skipped_gets_a_note(name, note, saved):
    with pytest.warns(mw.MotifwaitWarning, match=note):
        counts(saved(SAME[name]))


def test_repeated_records_are_all_counted(saved):
    with pytest.warns(mw.MotifwaitWarning, match="r0 repeats"):
        assert counts(saved(CLEAN * 2)) == [2 * count for count in EXPECTED]


REFUSED = [
    (b"", "empty"),
    (b"\n \n; nothing\n", "empty"),
    (b">a\n>b\n", "no bases"),
    (b">a\nNNNN\n", "every base is unknown"),
    (b">a\nACNGT\n", "no 3 bases in a row"),
    (b">a\nACGT\n\nMKLEFQIPDRSTAG\n", "line 4: 'L' .* protein"),
    (b"MKLEFQIPDRSTAGCVWYHNMKLEFQ\n", "line 1: .*protein"),
    (b">a\r\nACGT\r\nACGT>b\r\nACGT\r\n", "line 3: a '>' inside"),
    (b"title\n>a\n;note\nACGTACGT?ACGT\n", r"line 4: '\?'"),
    (b">a\n" + b"ACGT\n" * 300 + bytes(50), "line 302"),
    (b"PK\x03\x04" + CLEAN, "zip archive or workbook"),
    (b"\xd0\xcf\x11\xe0" + CLEAN, "Excel workbook"),
    (b"\n<html>\n<pre>\n" + CLEAN, "HTML"),
    (b"\x7fELF\0\0\0", "binary"),
    (b"chrom,start\nchr1,5\n", "line 1: this is not FASTA"),
    (b"CLUSTAL W\n\n" + b"seq_one  " + b"ACGT" * 15 + b"\n", "line 3"),
    (by_biopython("fastq")[:-9], "line 5: the FASTQ record is cut short"),
    (b"@a\nACGT\n+\nIIII\n@b\nMKLF\n+\nIIII\n", "line 6: in record b.*protein"),
    (b"@a\nACGT\n+\nIIII\n@b\nACGT\n+\nIIII\n@c\nAC", "line 9"),
    (by_biopython("genbank")[:-40], "GenBank record is cut short"),
    (by_biopython("genbank")[:-300], "GenBank record is cut short"),
    (by_biopython("embl")[:-90], "EMBL record is cut short"),
    (as_fasta().encode("utf-16")[:-1], "cut short"),
]


@pytest.mark.parametrize(("data", "message"), REFUSED, ids=[message for _, message in REFUSED])
def test_refusals(data, message, saved):
    with pytest.raises(mw.FileError, match=message) as caught:
        counts(saved(data))
    assert caught.value.name.endswith(("in.fq.gz", "the open file"))


def test_a_record_with_annotation_only(saved):
    record = SeqRecord(Seq(None, 50), "CON1", annotations={"molecule_type": "DNA"})
    record.annotations["contig"] = "join(A1.1:1..50)"
    with pytest.raises(mw.FileError, match="CON1 has no bases"):
        counts(saved(by_biopython("genbank") + record.format("genbank").encode()))


@pytest.mark.parametrize("kind", [*PACKERS, "2bit"])
def test_no_result_from_part_of_an_archive(kind):
    data = as_twobit("<") if kind == "2bit" else PACKERS[kind](CLEAN)
    for size in range(16, len(data)):
        with pytest.raises(mw.FileError):
            counts(io.BytesIO(data[:size]))


@pytest.mark.parametrize("kind", PACKERS)
def test_a_damaged_later_member(kind):
    with pytest.raises(mw.FileError, match="damaged"):
        counts(io.BytesIO(PACKERS[kind](CLEAN) + b"?" + PACKERS[kind](CLEAN)[1:]))


def test_skip_masked(saved):
    data = b">a\nACGTacgtACGA\n"
    assert counts(saved(data), skip_masked=True) == reference.word_counts(["ACGT", "ACGA"], 3)
    with pytest.raises(mw.FileError, match="--skip-masked removed every base"):
        counts(saved(data.lower()), skip_masked=True)


def test_python_objects_are_pooled(tmp_path):
    first, second = RECORDS
    (tmp_path / "a.fa").write_bytes(CLEAN)
    assert counts([Seq(first), SeqRecord(Seq(second))]) == EXPECTED
    assert counts([io.StringIO(f">a\n{first}"), Seq(second)]) == EXPECTED
    assert counts(SeqIO.parse(tmp_path / "a.fa", "fasta")) == EXPECTED
    assert counts(Seq(first)) == reference.word_counts([first], 3)
    for wrong in ([], [3], tmp_path, "ACGT"):
        with pytest.raises(mw.MotifwaitError):
            counts(wrong)


@pytest.mark.parametrize("skip_masked", [False, True])
def test_the_arithmetic_shortcuts_follow_the_table(skip_masked):
    for byte in set(range(256)) - {ord(">")}:
        text = b"ACGT" * 5 + bytes([byte])
        alone = letters.encode(text[-1:] + b"-", [], letters.Rules(skip_masked))
        padded = letters.encode(text, [], letters.Rules(skip_masked))
        rules = letters.Rules(skip_masked, totals_only=True)
        counted = letters.count_if_tidy(text, rules) or letters.encode(text, [], rules)
        assert (counted and counted.totals) == (
            padded and [*map(list(padded.codes).count, range(7))]
        )
        assert (alone is None) == (padded is None) == bool(letters.fault_in(bytes([byte])))
        assert alone is None or padded.codes.tolist() == [0, 1, 2, 3] * 5 + alone.codes.tolist()


sequence_line = st.text("ACGTACGTacgtNnUR-. 1\t\u00a0", max_size=25)
odd_line = st.sampled_from(["", ";CAT", " # >x", "//", ">", ">é b", " >c ;d", ">e\tA>G"])
bad_line = st.sampled_from(["AC>x", "ACE", "A;C", "/A"])


@settings(max_examples=300)
@given(
    st.lists(sequence_line | odd_line, max_size=14),
    st.lists(bad_line, max_size=1) | st.just([]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "latin-1"]),
    st.integers(1, 40),
    st.integers(0, 4),
    st.booleans(),
    st.sampled_from([1, 3]),
)
def test_the_two_readers_agree(
    tmp_path_factory, lines, bad, newline, encoding, size, order, skip_masked, threads
):
    lines = [">first", "ACGTT", *lines[:5], *bad, *lines[5:]]
    path = tmp_path_factory.getbasetemp() / "untidy.fa"
    path.write_bytes(newline.join(lines).encode(encoding))

    def outcome(threads):
        options = {"skip_masked": skip_masked, "threads": threads}
        with warnings.catch_warnings(record=True) as notes:
            warnings.simplefilter("always")
            try:
                estimate = mw.Background.from_sequences(path, order, **options)._estimate
            except mw.FileError as error:
                return error.line
            races = mw.scan(path, "N", per_record=True, **options)
            names = [(race.record, race._census) for race in races]
        tables = [table.tolist() for table in estimate.counts]
        return tables, names, [str(note.message) for note in notes]

    whole = outcome(1)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(formats, "SMALL_FILE_BYTES", 0)
        patch.setattr(blocks, "BLOCK_BYTES", size)
        patch.setattr(windows, "WINDOW_LETTERS", size // 2 + 1)
        assert outcome(threads) == whole

    if bad:
        assert whole == lines.index(bad[0]) + 1
        return
    kept = (line.strip() for line in lines if not line.strip().startswith((";", "#", "//")))
    text = "".join("N" if line.startswith(">") else line for line in kept)
    text = "".join("N" if skip_masked and c.islower() else c for c in text if c.isalpha())
    plain = [text.replace("U", "T")]
    assert whole[0] == [reference.word_counts(plain, length + 1) for length in range(order + 1)]


@pytest.mark.parametrize("order", [1, 2, 5, 6, 10])
@pytest.mark.parametrize("gaps", [3, 20_000])
def test_long_windows_at_each_order(order, gaps):
    """Words are counted four at a time only in a window that is long for its order."""
    text = list(random_dna(300_000))
    for place in random.Random(order).sample(range(len(text)), gaps):
        text[place] = "N"
    text = "".join(text)
    table = mw.Background.from_sequences(Seq(text), order)._estimate.counts[order]
    digits = text.translate(str.maketrans("ACGT", "0123")).split("N")
    found = Counter(int(d[at : at + order + 1], 4) for d in digits for at in range(len(d) - order))
    assert {int(word): table[word] for word in table.nonzero()[0]} == found


@given(
    st.lists(st.tuples(st.text("ACGTNe", max_size=9), st.integers(0, 11)), min_size=1, max_size=12),
    st.integers(1, 200),
)
def test_fastq_in_blocks_is_read_as_biopython_reads_it(reads, size):
    odd_forms = ["@r\n{0}\n+r\n{1}\n", "@r\n{0}\nA\n+\n{1}\n@\n", "@r\n{0}\n+\n{1}I\n"]
    forms = odd_forms + ["@r\n{0}\n+\n{1}\n"] * 9
    text = "@r\nACGT\n+\nIIII\n"
    text += "".join(forms[form].format(bases, "@" * len(bases)) for bases, form in reads)
    try:
        parsed = [bases for _, bases, _ in FastqGeneralIterator(io.StringIO(text))]
    except ValueError:
        parsed = ["e"]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(blocks, "BLOCK_BYTES", size)
        if "e" in "".join(parsed):
            with pytest.raises(mw.FileError, match=r"line \d"):
                counts(io.StringIO(text))
        else:
            assert counts(io.StringIO(text)) == reference.word_counts(parsed, 3)


def test_memory_is_flat_on_one_long_line():
    class Chromosome:
        def __init__(self, blocks):
            self.parts = iter([b">one\n", *[random_dna(1 << 19).encode()] * blocks])

        def read(self, _size):
            return next(self.parts, b"")

    def peak(blocks):
        tracemalloc.start()
        (race,) = mw.scan(Chromosome(blocks), "GAATTC,CCGG", observed=True, threads=1)
        _, most = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        assert race._census.bases == blocks << 19
        return most

    assert peak(100) < 1.2 * peak(10)
