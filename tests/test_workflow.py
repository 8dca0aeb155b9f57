"""The workflow and the single rule, run by real Snakemake."""

import shutil
import subprocess
import sys

import pytest

import motifwait as mw
from helpers import LAMBDA, ROOT, columns, random_dna
from motifwait.workflow.options import arguments, typed_config
from motifwait.workflow.sheet import read_sheet

SNAKEFILE = ROOT / "workflows" / "Snakefile"
RULE = ROOT / "workflows" / "rules" / "motifwait.smk"
NAMES = ["NA", "007", "../a b$(x)"]
STOPS = "stop=TAA|TAG|TGA,ATG"


def snakemake(snakefile, folder, *config, succeeds=True):
    words = [sys.executable, "-m", "snakemake", "-s", snakefile, "--cores", "2"]
    words += ["--directory", folder / "run", *(["--config", *config] if config else [])]
    done = subprocess.run(words, cwd=folder, capture_output=True, text=True, timeout=300)
    assert (done.returncode == 0) == succeeds, done.stderr
    return done.stdout + done.stderr


def stamps(folder):
    return {path.name: path.stat().st_mtime_ns for path in folder.iterdir()}


@pytest.fixture
def sheet(tmp_path):
    folder = tmp_path / "my genomes"
    folder.mkdir()
    for index in range(3):
        (folder / f"g {index}.fa").write_text(f">g\n{random_dna(3000, index)}\n")
    rows = "".join(f"{name}\tg {index}.fa\n" for index, name in enumerate(NAMES))
    (folder / "sheet.tsv").write_text("sample\tpath\n" + rows)
    return folder / "sheet.tsv"


def expected_rows(cli, sheet, *options):
    tables = (cli(sheet.with_name(f"g {index}.fa"), *options).stdout for index in range(3))
    return [
        f"{name}\t{row}"
        for name, table in zip(NAMES, tables, strict=True)
        for row in table.splitlines()[1:]
    ]


def gathered(folder):
    return (folder / "run" / "results" / "motifs.tsv").read_text()


def test_with_no_config_it_runs_the_example(cli, tmp_path):
    snakemake(SNAKEFILE, tmp_path)
    table = columns(gathered(tmp_path))
    assert next(iter(table.items())) == ("sample", ["lambda"] * 3)
    assert table.items() >= columns(cli(LAMBDA, "-m", "ACG,ATG,AG").stdout).items()
    assert ">lambda<" in (tmp_path / "run" / "results" / "comparison.svg").read_text()


def test_new_motifs_do_not_count_the_genomes_again(cli, tmp_path, sheet):
    config = ["samples=my genomes/sheet.tsv", "order=1"]
    snakemake(SNAKEFILE, tmp_path, *config, f"motifs={STOPS}")
    assert gathered(tmp_path).splitlines()[1:] == expected_rows(cli, sheet, "-m", STOPS, "-k", 1)
    counted = stamps(tmp_path / "run" / "results" / "backgrounds")

    race = ["enzymes=AluI,MspI", "after=AluI", "within=20-400", "observed=true", "report=True"]
    snakemake(SNAKEFILE, tmp_path, *config, *race)
    options = ["-e", "AluI,MspI", "--after", "AluI", "--within", "20-400", "--observed", "-k", "1"]
    assert gathered(tmp_path).splitlines()[1:] == expected_rows(cli, sheet, *options)
    assert stamps(tmp_path / "run" / "results" / "backgrounds") == counted
    assert (tmp_path / "run" / "results" / "reports" / "007" / "report.html").exists()


def test_a_bad_genome_fails_alone_and_a_rerun_does_the_rest(tmp_path, sheet):
    config = [f"samples={sheet}", "motifs=ACG"]
    sheet.with_name("g 0.fa").write_text(">p\nMKLEFQ\n")
    sheet.with_name("g 2.fa").unlink()
    snakemake(SNAKEFILE, tmp_path, *config, succeeds=False)
    logs = [path.read_text() for path in (tmp_path / "run" / "logs" / "background").iterdir()]
    assert sum("protein" in log for log in logs) == sum("no such file" in log for log in logs) == 1
    done = stamps(tmp_path / "run" / "results" / "races")
    assert list(done) == ["007.tsv"]

    for index in (0, 2):
        shutil.copy(LAMBDA, sheet.with_name(f"g {index}.fa"))
    snakemake(SNAKEFILE, tmp_path, *config)
    assert stamps(tmp_path / "run" / "results" / "races").items() > done.items()
    assert columns(gathered(tmp_path))["sample"] == NAMES


def test_a_group_that_is_cut_short_leaves_no_outdated_table(tmp_path, sheet):
    snakemake(SNAKEFILE, tmp_path, f"samples={sheet}", "motifs=ACG")
    # This genome's race is never reached, like the rest of a Slurm job that runs out of time.
    sheet.with_name("g 0.fa").write_text(">p\nMKLEFQ\n")
    again = [f"samples={sheet}", "motifs=ATG", "--keep-incomplete"]
    snakemake(SNAKEFILE, tmp_path, *again, succeeds=False)
    assert "NA.tsv" not in stamps(tmp_path / "run" / "results" / "races")


def test_a_stored_config_with_records_and_named_motifs(cli, tmp_path, sheet):
    stored = ROOT / "tests" / "stored" / "config.yaml"
    (tmp_path / "Snakefile").write_text(
        f"configfile: {str(stored)!r}\n"
        f"module all_genomes:\n    snakefile: {str(SNAKEFILE)!r}\n    config: config\n"
        "use rule * from all_genomes\n"
    )
    snakemake(tmp_path / "Snakefile", tmp_path, f"samples={sheet}")
    options = ["-m", "stop codon=TAA|TAG|TGA,start=ATG", "--per-record", "--exact", "--within", 9]
    assert gathered(tmp_path).splitlines()[1:] == expected_rows(cli, sheet, *options)


def test_a_misspelt_key_is_refused(tmp_path):
    assert "'ordre' was unexpected" in snakemake(SNAKEFILE, tmp_path, "ordre=2", succeeds=False)


def test_the_rule_alone_runs_the_example(cli, tmp_path):
    snakemake(RULE, tmp_path)
    table = (tmp_path / "run" / "results" / "motifwait.tsv").read_text()
    assert table == cli(LAMBDA, "-m", "ACG,ATG,AG").stdout


def test_the_rule_in_another_pipeline(cli, tmp_path, sheet):
    shutil.copy(RULE, tmp_path)
    genome = sheet.with_name("g 1.fa")
    (tmp_path / "Snakefile").write_text(
        'module motifs:\n    snakefile: "motifwait.smk"\n'
        "use rule motifwait from motifs as stops with:\n"
        f"    input: {str(genome)!r}\n"
        '    output: "my table.tsv"\n'
        f'    params: options=["--motifs", {STOPS!r}, "--order", "1"]\n'
    )
    snakemake(tmp_path / "Snakefile", tmp_path)
    assert (tmp_path / "run" / "my table.tsv").read_text() == cli(genome, "-m", STOPS, "-k1").stdout


def test_arguments_from_a_config():
    settings = typed_config({"reduce": "false", "exact": "True", "order": 0, "after": None})
    assert arguments(settings, ["reduce", "exact", "order", "after"]) == ["--exact", "--order=0"]


@pytest.mark.parametrize(
    "content",
    [
        b"sample,path\n007,a b.fa\nNA,c.fa\n",
        b'Batch 7;\r\n;\r\nPath ;Sample;note\r\n"a b.fa";007;x\r\n;;\r\n# later\r\nc.fa;NA',
        "sample\tpath\n007\ta b.fa\nNA\tc.fa\n".encode("utf-16"),
    ],
)
def test_sheets_as_people_save_them(tmp_path, content):
    (tmp_path / "sheet").write_bytes(content)
    assert list(read_sheet(str(tmp_path / "sheet")).values()) == [
        ("007", str(tmp_path / "a b.fa")),
        ("NA", str(tmp_path / "c.fa")),
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,file\na,b\n", "'sample' and 'path'"),
        ("sample,path\n", "no samples"),
        ("sample,path\na,x\na,y\n", "line 3: .*twice"),
        ("sample,path\na\n", "line 2: .*no path"),
        ("sample path\na my genome.fa\n", "line 2: .*more cells"),
        ("sample,path\n#7,x.fa\n", "line 2: .*comment"),
    ],
)
def test_bad_sheets(tmp_path, text, message):
    (tmp_path / "sheet").write_text(text)
    with pytest.raises(mw.FileError, match=message):
        read_sheet(str(tmp_path / "sheet"))
