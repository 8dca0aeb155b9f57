"""The options and their help. Nothing heavy is imported until they have been checked."""

import os
import shlex
from typing import Any

import click

from motifwait import limits
from motifwait.cli.console import Console
from motifwait.version import __version__

_GROUPS = {
    "Motifs": ("motifs", "motif_file", "enzymes", "both_strands", "reduce"),
    "Background, estimated from SEQUENCES": ("order", "pseudocount", "skip_masked", "per_record"),
    "Background, given instead": ("frequencies", "gc", "background"),
    "The race": ("after", "within", "observed", "exact"),
    "Output": ("output", "outdir", "save_background", "quiet"),
    "Other": ("threads", "version", "help"),
}

_EXAMPLES = """\b
Examples:
  motifwait genome.fa --motifs ACG,ATG,AG
  motifwait genome.fa.gz -m 'chi=GCTGGTGG,stop=TAA|TAG|TGA' -b -k 3
  motifwait genome.fa -e EcoRI,BamHI,PstI,XbaI --observed --outdir report
  motifwait genome.fa -e EcoRI,MspI -k 3 --after EcoRI --within 200-400
  motifwait --frequencies H=1/2,T=1/2 -m THH,HHH --exact

A wait runs to the last letter of the winning site, not to an enzyme's cut.
The background is counted on the strand as given; MEME averages both strands.
"""


class _Command(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        # click gathers values by option, but the table's rows follow the command line.
        given = self.make_parser(ctx).parse_args(list(args))[2]
        ctx.meta["given"] = [option.name for option in given]
        ctx.meta["command"] = shlex.join(["motifwait", *args])
        return super().parse_args(ctx, args)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        records = {option.name: option.get_help_record(ctx) for option in self.get_params(ctx)}
        for title, names in _GROUPS.items():
            with formatter.section(title):
                formatter.write_dl([record for name in names if (record := records.get(name))])


@click.command(
    "motifwait",
    cls=_Command,
    epilog=_EXAMPLES,
    no_args_is_help=True,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.argument("sequences", nargs=-1)
@click.option(
    "-m",
    "--motifs",
    multiple=True,
    metavar="LIST",
    help="ACG,ATG,AG or chi=GCTGGTGG or 'stop=TAA|TAG|TGA', with IUPAC codes. Repeatable.",
)
@click.option(
    "-f",
    "--motif-file",
    multiple=True,
    metavar="FILE",
    help="A motif a line, a table of names and patterns, or FASTA.",
)
@click.option("-e", "--enzymes", multiple=True, metavar="LIST", help="EcoRI,MspI; on both strands.")
@click.option(
    "-b", "--both-strands", is_flag=True, help="Add each word's reverse complement to its motif."
)
@click.option("--reduce", is_flag=True, help="Keep motifs that can never be first, with p_first 0.")
@click.option(
    "-k",
    "--order",
    type=int,
    metavar="K",
    help=f"Letters of context, 0 (the default) to {limits.ORDER}.",
)
@click.option(
    "--pseudocount",
    type=float,
    metavar="X",
    help="Added to each word's count; by default 0 at order 0, else 0.1.",
)
@click.option("--skip-masked", is_flag=True, help="Treat lower-case bases as unknown.")
@click.option("--per-record", is_flag=True, help="A background and a result for each record.")
@click.option("--frequencies", metavar="LIST", help="A=0.3,C=0.2,G=0.2,T=0.3, or any letters.")
@click.option("--gc", metavar="SHARE", help="The GC content: 0.41 or 41%.")
@click.option("--background", metavar="FILE", help="A MEME background file.")
@click.option("--after", metavar="MOTIF", help="Start where this motif, enzyme or pattern ends.")
@click.option(
    "--within",
    metavar="RANGE",
    help="Add the chance of a wait of 500 (at most), 200-400 or 48503-.",
)
@click.option("--observed", is_flag=True, help="Run the race on the real sequence too.")
@click.option("--exact", is_flag=True, help="Chances and means as fractions (order 0).")
@click.option("-o", "--output", metavar="FILE", help="The table, compressed by its suffix.")
@click.option("--outdir", metavar="FOLDER", help="All tables, run.json and report.html.")
@click.option("--save-background", metavar="FILE", help="A MEME background file; needs no motifs.")
@click.option("-q", "--quiet", is_flag=True, help="No notes and no progress bar.")
@click.option(
    "-j",
    "--threads",
    type=click.IntRange(1, 256),
    metavar="N",
    help="By default the usable cores, at most 4.",
)
@click.version_option(__version__, prog_name="motifwait")
@click.pass_context
def main(ctx: click.Context, /, **options: Any) -> None:
    """Which motif appears first, how likely is that, and how long is the wait?

    SEQUENCES are FASTA, FASTQ, GenBank, EMBL, 2bit or bare sequence files, plain or compressed;
    "-" is standard input. The table goes to standard output, and notes to standard error.
    """
    _check_usage(options)
    # The matrices are small: more threads would only spin, and take time to start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    with Console(options["quiet"]) as console:
        from motifwait.cli.job import run_job

        run_job(options, ctx.meta["given"], ctx.meta["command"], console)


def _check_usage(options: dict[str, Any]) -> None:
    def given(*names: str) -> list[str]:
        present = (name for name in names if options[name] is not False)
        return [f"--{n.replace('_', '-')}" for n in present if options[n] not in (None, ())]

    def refuse_if(condition: object, message: str) -> None:
        if condition:
            raise click.UsageError(message)

    sequences, models = options["sequences"], given("frequencies", "gc", "background")
    refuse_if(len(models) > 1, f"{' and '.join(models)} each give a background; keep one.")
    refuse_if(
        not sequences and not models, "give a sequence file, --frequencies, --gc or --background."
    )
    for name in given("output", "outdir", "save_background", "background"):
        refuse_if(options[name[2:].replace("-", "_")] == "", f"{name} needs a name.")
    if models:
        for name in given("order", "pseudocount"):
            refuse_if(True, f"{name} is for estimating a background, but {models[0]} gives one.")
        refuse_if(
            sequences and not options["observed"],
            f"{models[0]} replaces the sequence; leave one out, or add --observed to compare them.",
        )
    for name in given("observed", "per_record", "skip_masked"):
        refuse_if(not sequences, f"{name} needs a sequence file.")
    if not given("motifs", "motif_file", "enzymes"):
        unused = given("output", "outdir", "observed", "after", "within")
        refuse_if(
            unused or not given("save_background"), "give --motifs, --motif-file or --enzymes."
        )
    refuse_if(
        len(given("per_record", "save_background")) > 1,
        "--save-background saves one background, and --per-record makes many; keep one.",
    )
    readers = [*sequences, *options["motif_file"], options["background"]]
    refuse_if(readers.count("-") > 1, "standard input ('-') can be read only once.")
    refuse_if(
        not 0 <= (options["order"] or 0) <= limits.ORDER,
        f"--order is {options['order']}; the limit is order 0 to {limits.ORDER}.",
    )
