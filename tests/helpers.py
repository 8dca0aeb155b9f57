"""What several test files share."""

import csv
import io
import math
import subprocess
import sys
from itertools import product
from pathlib import Path

import numpy as np
import pytest

import motifwait as mw
import reference

ROOT = Path(__file__).parent.parent
LAMBDA = ROOT / "data" / "lambda.fa"
UNIFORM = dict.fromkeys("ACGT", 1)


def close(expected, rel=1e-11):
    """Relative accuracy alone: a tiny expected value is not matched by 0."""
    if isinstance(expected, list | tuple):
        expected = [math.nan if value is None else float(value) for value in expected]
    else:
        expected = float(expected)
    return pytest.approx(expected, rel=rel, abs=0, nan_ok=True)


def words(length, alphabet="ACGT"):
    return ["".join(letters) for letters in product(alphabet, repeat=length)]


def background_of(weights):
    """A Background with these weights, by way of a MEME file."""
    total = sum(weights.values())
    lines = (f"{word} {weight / total!r}\n" for word, weight in weights.items())
    return mw.Background.from_file(io.StringIO("".join(lines)))


def assert_matches(race, patterns, weights, after=None, out=(), alone=True):
    """Every predicted column against the exact reference."""
    chances, means, variances, mean, variance = reference.Race(
        patterns, weights, after, out
    ).figures()
    table = race.table.drop(columns=["motif", "pattern"]).astype(float)
    assert list(table.p_first) == close(chances)
    assert list(table.mean_wait_if_first) == close(means)
    assert list(table.sd_wait_if_first) == close([root(value) for value in variances])
    assert [float(race.mean), float(race.sd)] == close([mean, root(variance)])
    if alone:
        waits = [reference.Race([pattern], weights, after).figures()[3] for pattern in patterns]
        assert list(table.mean_wait_alone) == close(waits)


def root(variance):
    if variance is None or variance == math.inf:
        return variance
    return math.isqrt(variance.numerator * 10**200 // variance.denominator) / 10**100


def random_dna(length, seed=0):
    letters = np.random.default_rng(seed).integers(0, 4, length, np.uint8)
    return np.frombuffer(b"ACGT", np.uint8)[letters].tobytes().decode()


def fasta(*records):
    return io.StringIO("".join(f">r{i}\n{record}\n" for i, record in enumerate(records)))


def command(*args, stdin=b"", **options):
    """Run the real command in a process of its own."""
    done = subprocess.run(
        [sys.executable, "-m", "motifwait", *map(str, args)],
        input=stdin,
        capture_output=True,
        timeout=120,
        **options,
    )
    done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode()
    assert "Traceback" not in done.stderr
    return done


def columns(text):
    rows = list(csv.DictReader(io.StringIO(text), delimiter="\t"))
    return {name: [row[name] for row in rows] for name in rows[0]}
