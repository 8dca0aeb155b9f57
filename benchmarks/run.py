"""Time whole commands beside a peer, alternating, and print the ratios as a Markdown table.

    python benchmarks/run.py [GROUP]... [--rounds N] [--scratch FOLDER]

Needs seqkit and GNU time on PATH, and 15 GB of disk.
"""

import argparse
import re
import shlex
import shutil
import statistics
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

from inputs import input_file

ROOT = Path(__file__).resolve().parent.parent


class Case(NamedTuple):
    """A word in braces is an input file."""

    title: str
    command: str
    peer: str
    most_ratio: float | None = None
    most_mb: int | None = None


def count(name: str) -> str:
    return f"seqkit fx2tab -n -C A -C C -C G -C T {{{name}}}"


def job(name: str, options: str = "") -> str:
    return f"motifwait {{{name}}} -m ACG,ATG,AG {options}"


IMPORTS = "python -c 'import Bio.SeqIO, pandas, click'"
LAMBDA = f"motifwait {shlex.quote(str(ROOT / 'data' / 'lambda.fa'))} -m ACG,ATG,AG"
PROMOTER = f"motifwait {{bacterium.fa}} -m TTGACA{'N' * 17}TATAAT -b -k 5"
MANY = "motifwait {bacterium.fa} -f {%d.motifs}"
LOCATE = "seqkit locate -j2 -i -p GAATTC -p CCGG --bed {genome.fa}"
OBSERVE = "motifwait {genome.fa} --observed"

GROUPS = {
    "start": [
        Case("Lambda job", LAMBDA, IMPORTS, 1.3),
        Case("`--help`", "motifwait --help", IMPORTS),
    ],
    "chains": [
        Case("Promoter, both strands, order 5", PROMOTER, LAMBDA, 5, 1000),
        Case("10,000 20-mers, order 0", MANY % 10_000, LAMBDA, 5, 1000),
        Case("1,000 20-mers, order 3", MANY % 1_000 + " -k 3", LAMBDA),
        Case("100,000 20-mers, against 10,000", MANY % 100_000, MANY % 10_000),
    ],
    "reading": [
        Case("1 Gb, order 0", job("genome.fa"), count("genome.fa"), 1.0, 200),
        Case("1 Gb, order 5", job("genome.fa", "-k 5"), count("genome.fa"), 2.5, 200),
        Case("1 Gb, gzip", job("genome.fa.gz"), count("genome.fa.gz"), 1.0, 200),
        Case("1 Gb, a line a chromosome", job("one_line.fa"), count("one_line.fa"), None, 200),
        Case("10 Gb, order 0", job("genome_x10.fa"), count("genome_x10.fa"), None, 200),
    ],
    "records": [
        Case("2 million reads, FASTA", job("reads.fa"), count("reads.fa")),
        Case("2 million reads, FASTQ", job("reads.fq"), count("reads.fq")),
        Case("10,000 contigs, `--per-record`", job("contigs.fa", "--per-record"), LAMBDA),
        Case("The same at order 2", job("contigs.fa", "--per-record -k 2"), LAMBDA),
    ],
    "observed": [
        Case("EcoRI and MspI", f"{OBSERVE} -e EcoRI,MspI", LOCATE, 1 / 3, 400),
        Case("ACG, ATG and AG", job("genome.fa", "--observed"), LOCATE),
        Case("1,000 20-mers", f"{OBSERVE} -f {{1000.motifs}}", LOCATE),
        Case("1,000 10-mers", f"{OBSERVE} -f {{1000_short.motifs}}", LOCATE),
    ],
}


def measure(command: str, scratch: Path) -> tuple[float, float]:
    """Wall seconds and peak resident megabytes."""
    program, *arguments = (
        re.sub(r"\{(.+)\}", lambda match: str(input_file(scratch, match[1])), word)
        for word in shlex.split(command)
    )
    if program != "seqkit":
        program = str(Path(sys.executable).with_name(program))
    # A child's peak memory starts at its parent's, so a small program has to start it.
    timed = ["time", "--format", "%M", program, *arguments]
    started = time.perf_counter()
    done = subprocess.run(timed, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
    seconds = time.perf_counter() - started
    if done.returncode:
        sys.exit(f"{command} failed:\n{done.stderr}")
    return seconds, int(done.stderr.split()[-1]) * 1024 / 1e6


def row(case: Case, rounds: int, scratch: Path) -> str:
    # The first round makes the inputs and fills the file cache.
    pairs = [
        (measure(case.command, scratch), measure(case.peer, scratch)) for _ in range(rounds + 1)
    ]
    ours, peers = zip(*pairs[1:], strict=True)
    ratios = [mine[0] / theirs[0] for mine, theirs in pairs[1:]]
    ratio, memory = statistics.median(ratios), max(mb for _, mb in ours)
    targets = []
    if case.most_ratio:
        targets.append(f"{case.most_ratio:.2g}: {'met' if ratio <= case.most_ratio else 'MISSED'}")
    if case.most_mb:
        targets.append(f"{case.most_mb} MB: {'met' if memory <= case.most_mb else 'MISSED'}")
    cells = [
        case.title,
        f"{ratio:.2f} ({min(ratios):.2f} to {max(ratios):.2f})",
        *(
            f"{statistics.median(s for s, _ in runs):.2f} s, {max(mb for _, mb in runs):,.0f} MB"
            for runs in (ours, peers)
        ),
        "; ".join(targets),
    ]
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="*", help=f"of {', '.join(GROUPS)}; by default all")
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--scratch", type=Path, default=ROOT / "benchmarks" / "scratch")
    options = parser.parse_args()
    if unknown := set(options.groups) - set(GROUPS):
        parser.error(f"no such group: {', '.join(unknown)}")
    if missing := [tool for tool in ("seqkit", "time") if not shutil.which(tool)]:
        parser.error(f"install {' and '.join(missing)} first")
    for group in options.groups or GROUPS:
        print(f"\n{group}\n")
        print("| Job | Ratio (range) | motifwait | Peer | Target |\n|---|---|---|---|---|")
        for case in GROUPS[group]:
            print(row(case, options.rounds, options.scratch), flush=True)


if __name__ == "__main__":
    main()
