"""Time the workflow on many small genomes, beside the same commands run with no Snakemake.

    python benchmarks/workflow.py [GENOMES]...

Needs the `workflow` extra and GNU time. A thousand genomes take about twenty minutes.
"""

import argparse
import shlex
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from inputs import small_genomes
from run import ROOT, measure

CORES = 2
MOTIFS = "ACG,ATG,AG"


def bare_commands(genome: Path) -> None:
    program, saved = Path(sys.executable).with_name("motifwait"), genome.with_suffix(".bg")
    subprocess.run([program, genome, "--save-background", saved], check=True)
    table = genome.with_suffix(".tsv")
    subprocess.run([program, "--background", saved, "-m", MOTIFS, "-o", table], check=True)


def row(count: int, folder: Path) -> str:
    genomes = small_genomes(folder, count)
    sheet = folder / "samples.tsv"
    sheet.write_text("sample\tpath\n" + "".join(f"{path.stem}\t{path}\n" for path in genomes))
    words = ["snakemake", "-s", ROOT / "workflows" / "Snakefile", "--cores", CORES]
    words += ["--directory", folder / "run", "--config", f"samples={sheet}", f"motifs={MOTIFS}"]
    command = shlex.join(map(str, words))
    seconds, memory = measure(command, folder)
    idle, _ = measure(command, folder)

    started = time.perf_counter()
    with ThreadPoolExecutor(CORES) as pool:
        list(pool.map(bare_commands, genomes))
    ratio = seconds / (time.perf_counter() - started)
    return (
        f"| {count:,} | {seconds:.0f} s | {seconds / count:.2f} s | {ratio:.2f} "
        f"| {memory:,.0f} MB | {idle:.1f} s |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("genomes", nargs="*", type=int, default=[100, 1000])
    counts = parser.parse_args().genomes
    print("| Genomes | Workflow | A genome | Ratio | Memory | Rerun with nothing to do |")
    print("|---|---|---|---|---|---|")
    for count in counts:
        with tempfile.TemporaryDirectory() as folder:
            print(row(count, Path(folder)), flush=True)


if __name__ == "__main__":
    main()
