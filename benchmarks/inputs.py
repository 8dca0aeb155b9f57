"""The benchmarks' input files, made from fixed seeds and kept between runs."""

import subprocess
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Letters = NDArray[np.uint8]

_BASES = np.frombuffer(b"ACGT", np.uint8)
_COLUMNS = 60
_PIECE = 5_000_040  # whole lines; fifty pieces make a record of 250 Mb


def _bases(rng: np.random.Generator, *shape: int) -> Letters:
    return _BASES[rng.integers(0, 4, shape, np.uint8)]


def _wrapped(letters: Letters) -> bytes:
    lines = letters.reshape(-1, _COLUMNS)
    return np.column_stack([lines, np.full(len(lines), ord("\n"), np.uint8)]).tobytes()


def _masked_piece(rng: np.random.Generator) -> Letters:
    """Half lower case, in runs of 100 to 600, with twenty runs of N."""
    runs = _PIECE // 100
    lower = np.repeat((np.arange(runs) % 2 * 32).astype(np.uint8), rng.integers(100, 600, runs))
    letters = _bases(rng, _PIECE) | lower[:_PIECE]
    for start in rng.integers(0, _PIECE, 20):
        letters[start : start + rng.integers(100, 5000)] = ord("N")
    return letters


def _genome(records: int, wrap: bool) -> Iterator[bytes]:
    rng = np.random.default_rng(1)
    for record in range(records):
        yield b">chr%d\n" % (record + 1)
        for _ in range(50):
            piece = _masked_piece(rng)
            yield _wrapped(piece) if wrap else piece.tobytes()
        yield b"" if wrap else b"\n"


def _bacterium() -> Iterator[bytes]:
    """4.6 Mb from a random model of order 3, so that the chain has something to forget."""
    rng = np.random.default_rng(2)
    limits = np.cumsum(rng.dirichlet([8] * 4, 64), axis=1)[:, :3]
    contexts, columns = np.zeros(1000, np.intp), []
    for _ in range(4620):
        letters = (rng.random(1000)[:, None] > limits[contexts]).sum(axis=1)
        contexts = (contexts * 4 + letters) % 64
        columns.append(_BASES[letters])
    yield b">bacterium\n" + _wrapped(np.column_stack(columns))


def _records(count: int, length: int, form: bytes) -> Iterator[bytes]:
    rng = np.random.default_rng(3)
    for first in range(0, count, 1000):
        rows = enumerate(_bases(rng, 1000, length), first)
        yield b"".join(form % (number, row.tobytes()) for number, row in rows)


def _motifs(count: int, length: int) -> Iterator[bytes]:
    words = {row.tobytes() for row in _bases(np.random.default_rng(4), 2 * count, length)}
    yield b"\n".join(np.random.default_rng(5).permutation(sorted(words))[:count]) + b"\n"


def _gzipped(path: Path) -> Iterator[bytes]:
    yield subprocess.run(["gzip", "-1", "-c", path], capture_output=True, check=True).stdout


def small_genomes(folder: Path, count: int) -> list[Path]:
    """Files of 48 kb each, about the size of a phage."""
    rng = np.random.default_rng(6)
    paths = [folder / f"genome{number}.fa" for number in range(count)]
    for path in paths:
        path.write_bytes(b">genome\n" + _wrapped(_bases(rng, 48_000)))
    return paths


def input_file(folder: Path, name: str) -> Path:
    makers: dict[str, Callable[[], Iterator[bytes]]] = {
        "genome.fa": lambda: _genome(4, wrap=True),
        "genome.fa.gz": lambda: _gzipped(input_file(folder, "genome.fa")),
        "one_line.fa": lambda: _genome(4, wrap=False),
        "genome_x10.fa": lambda: _genome(40, wrap=True),
        "bacterium.fa": _bacterium,
        "reads.fa": lambda: _records(2_000_000, 150, b">read%d\n%s\n"),
        "reads.fq": lambda: _records(2_000_000, 150, b"@read%d\n%s\n+\n" + b"I" * 150 + b"\n"),
        "contigs.fa": lambda: _records(10_000, 5_000, b">contig%d\n%s\n"),
        "1000.motifs": lambda: _motifs(1_000, 20),
        "1000_short.motifs": lambda: _motifs(1_000, 10),
        "10000.motifs": lambda: _motifs(10_000, 20),
        "100000.motifs": lambda: _motifs(100_000, 20),
    }
    path = folder / name
    if not path.exists():
        folder.mkdir(parents=True, exist_ok=True)
        partial = path.with_name(f"{name}.part")
        with partial.open("wb") as handle:
            handle.writelines(makers[name]())
        partial.rename(path)
    return path
