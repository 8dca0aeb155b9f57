"""The command as a user meets it."""

import contextlib
import gzip
import os
import pty
import signal
import subprocess
import sys
import time

import pytest
from xopen import xopen

from helpers import LAMBDA, close, columns, command, random_dna

JOB = (LAMBDA, "--motifs", "ACG,ATG,AG")
MOTIFWAIT = (sys.executable, "-m", "motifwait")


def test_the_main_job():
    done = command(*JOB)
    table = columns(done.stdout)
    # The paper's DNA example, with lambda's 12,334 A, 11,362 C, 12,820 G and 11,986 T.
    a, c, g, t = (count / 48502 for count in (12334, 11362, 12820, 11986))
    assert table["p_first"] == [f"{share / (1 + c + t):.12g}" for share in (c, t, 1)]
    assert table["mean_wait_any"] == [f"{1 / (a * g * (1 + c + t)):.12g}"] * 3
    assert " ".join(table) == (
        "motif pattern p_first mean_wait_if_first sd_wait_if_first mean_wait_alone "
        "mean_wait_any sd_wait_any"
    )
    assert (done.returncode, done.stderr) == (0, "")


def test_exact_na_and_inf(cli):
    table = columns(cli("--frequencies", "A=1/3,G=2/3", "-m", "AG,CC", "--exact").stdout)
    assert table["p_first"] == ["1", "0"]
    assert table["mean_wait_if_first"] == ["9/2", "NA"]
    assert table["mean_wait_alone"] == ["9/2", "inf"]


def test_exact_beyond_floats_and_the_limit_on_printed_digits(cli):
    arguments = ("--frequencies", "A=0.00001,C=0.99999", "-m", "A" * 999 + "C", "--exact")
    table = columns(cli(*arguments, "--outdir", "report").stdout)
    assert table["mean_wait_any"] == ["1" + "0" * 5000 + "/99999"]
    assert table["sd_wait_any"] == ["1.00001000010e+4995"]


def test_rows_follow_the_command_line(cli, tmp_path):
    (tmp_path / "list").write_text("TTTTT\n")
    done = cli("--gc", "50%", "-m", "ACGA", "-e", "EcoRI", "-f", "list", "-m", "CCCC")
    assert columns(done.stdout)["motif"] == ["ACGA", "EcoRI", "TTTTT", "CCCC"]


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        ("absent.fa -m A", 1, "absent.fa: no such file"),
        ("--gc 0.5 -m ACG,TACGT", 1, "--reduce"),
        ("--gc 0.5 -m A --after Nonsense", 1, "not the name of a listed motif"),
        ("{} -m A -k 1 --exact", 1, "order 0"),
        ("{} -m A --frequencies H=1 --observed", 1, "letter 'A'"),
        ("{} -m H --frequencies H=1 --observed", 1, "A, C, G and T"),
        ("{} -m A -o . ", 1, "folder"),
        ("{} -m A -o same --save-background same", 1, "two outputs"),
        ("{} -m A -o {}/x", 1, "cannot be written"),
        ("{}", 2, "give --motifs"),
        ("-m A", 2, "give a sequence file"),
        ("{} -m A --gc 0.5", 2, "replaces the sequence"),
        ("--gc 0.5 --frequencies A=1 -m A", 2, "keep one"),
        ("--gc 0.5 -k 0 -m A", 2, "--order"),
        ("--gc 0.5 -m A --observed", 2, "needs a sequence"),
        ("{} -m A -k 11", 2, "order 0 to 10"),
        ("{} -m A --within 9-3", 2, "backwards"),
        ("{} -m A --per-record --save-background x", 2, "keep one"),
        ("- - -m A", 2, "only once"),
    ],
)
def test_errors(cli, tmp_path, arguments, code, message):
    done = cli(*(word.format(LAMBDA) for word in arguments.split()))
    assert (done.exit_code, done.stdout) == (code, "")
    assert message in done.stderr
    assert not list(tmp_path.iterdir())


def test_notes_go_to_standard_error_unless_quiet(cli):
    arguments = ("--gc", "0.5", "-m", "GAWTC,GAMTC")
    assert "Note: some motifs can tie" in cli(*arguments).stderr
    assert cli(*arguments, "-q").stderr == ""


def test_help_is_grouped_and_imports_nothing_heavy():
    done = command("--help", env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"})
    loaded = {line.split("|")[-1].strip().split(".")[0] for line in done.stderr.splitlines()}
    assert "click" in loaded
    assert not loaded & {"numpy", "pandas", "scipy", "Bio", "sympy", "matplotlib", "xopen"}
    from motifwait.cli import main

    for option in main.params[1:]:
        assert option.opts[-1] in done.stdout
    assert "The race:" in done.stdout
    assert "Examples:" in done.stdout


def test_pipes():
    expected = command(*JOB, "--observed").stdout
    packed = gzip.compress(LAMBDA.read_bytes())
    assert command("-", *JOB[1:], "--observed", stdin=packed).stdout == expected
    script = '"$1" -m motifwait <(cat "$2") -m ACG,ATG,AG --observed -o >(cat)'
    arguments = ["bash", "-c", script, "-", sys.executable, LAMBDA]
    assert subprocess.run(arguments, capture_output=True, text=True).stdout == expected


@pytest.mark.parametrize(
    ("suffix", "start"),
    [
        ("", b"motif"),
        (".gz", b"\x1f\x8b"),
        (".bz2", b"BZh"),
        (".xz", b"\xfd7z"),
        (".zst", b"(\xb5"),
    ],
)
def test_output_is_compressed_by_its_suffix(cli, tmp_path, suffix, start):
    path = tmp_path / "new" / f"table.tsv{suffix}"
    assert cli(*JOB, "-o", path).stdout == ""
    assert path.read_bytes().startswith(start)
    with xopen(path) as handle:
        assert handle.read() == cli(*JOB).stdout


@pytest.mark.parametrize(
    "target", ["-o genome.fa", "-o link", "--save-background hard", "--outdir ."]
)
def test_an_input_is_never_overwritten(cli, tmp_path, target):
    genome = tmp_path / "genome.fa"
    genome.write_text(">a\nACGT\n")
    (tmp_path / "link").symlink_to(genome)
    (tmp_path / "hard").hardlink_to(genome)
    (tmp_path / "motifs.tsv").write_text("ACG\n")
    done = cli("genome.fa", "-f", "motifs.tsv", *target.split())
    assert "never overwritten" in done.stderr
    assert (genome.read_text(), (tmp_path / "motifs.tsv").read_text()) == (">a\nACGT\n", "ACG\n")


def test_save_and_use_a_background(cli):
    assert cli(LAMBDA, "-k", 2, "--save-background", "bg").stdout == ""
    direct = cli(*JOB, "-k", 2, "--observed").stdout
    assert cli(*JOB, "--background", "bg", "--observed").stdout == direct


def test_per_record_table(cli):
    done = cli("-", "-m", "A", "--per-record", stdin=">=one x\nAACC\n>two\nNN\n>three\nACCC\n")
    table = columns(done.stdout)
    assert (next(iter(table)), table["record"]) == ("record", ["'=one", "two", "three"])
    assert table["mean_wait_any"] == ["2", "NA", "4"]
    assert "record two" in done.stderr


def test_threads_do_not_change_the_result(cli):
    text = ">a\n" + random_dna(2_000_000)
    arguments = ("-", "-e", "EcoRI,MspI", "-k", 3, "--observed")
    one, three = (cli(*arguments, "-j", count, stdin=text).stdout for count in (1, 3))
    assert one == three
    assert float(columns(one)["observed_hits"][1]) == close(text.count("CCGG"))


def test_a_closed_pipe_is_silent():
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run([*MOTIFWAIT, *JOB], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (0, b"")


def test_a_terminal_gets_an_aligned_table():
    ours, theirs = pty.openpty()
    subprocess.run([*MOTIFWAIT, *JOB], stdout=theirs, env=os.environ | {"COLUMNS": "80"})
    lines = os.read(ours, 10_000).decode().splitlines()
    assert lines[1].split()[:4] == ["ACG", "ACG", "0.1581", "10.72"]
    assert len(lines[0]) == len(lines[1]) <= 80


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_progress_bar_and_a_clean_stop(tmp_path, stop):
    ours, theirs = pty.openpty()
    os.set_blocking(ours, False)
    with subprocess.Popen(
        [*MOTIFWAIT, "-", "-m", "ACG", "--outdir", "report", "-o", "table.tsv"],
        stdin=subprocess.PIPE,
        stderr=theirs,
        cwd=tmp_path,
        env=os.environ | {"TQDM_NCOLS": "80", "TQDM_NROWS": "24"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        shown = b""
        for _ in range(600):
            process.stdin.write(b">a\n" + b"ACGT" * (1 << 17) + b"\n")
            time.sleep(0.05)
            with contextlib.suppress(BlockingIOError):
                shown += os.read(ours, 10_000)
            if b"reading" in shown:
                break
        process.send_signal(stop)
        assert process.wait(60) == 128 + stop
    assert b"reading" in shown
    assert b"Traceback" not in os.read(ours, 10_000)
    assert not list(tmp_path.iterdir())
