# From the config and the sample sheet to each job's inputs and arguments.

import os
import sys
from pathlib import Path

from snakemake.exceptions import WorkflowError
from snakemake.utils import validate

from motifwait import MotifwaitError
from motifwait.workflow.options import arguments, typed_config
from motifwait.workflow.sheet import read_sheet

# The command is found beside Snakemake even if its environment has not been activated.
os.environ.update(PATH=os.pathsep.join([*os.get_exec_path(), os.path.dirname(sys.executable)]))

SETTINGS = typed_config(config)
validate(SETTINGS, "../config.schema.yaml")
if not SETTINGS.keys() & {"motifs", "motif_file", "enzymes"}:
    if "samples" in SETTINGS:
        raise WorkflowError("The config names no motifs; set motifs, motif_file or enzymes.")
    SETTINGS["motifs"] = "ACG,ATG,AG"
SETTINGS.setdefault("samples", str(Path(workflow.basedir, "samples.tsv")))

# A relative path is looked for in the working folder, then where Snakemake was started.
# Jobs on a cluster start elsewhere, so that folder reaches them through the environment.
LAUNCHED_IN = os.environ.setdefault("MOTIFWAIT_LAUNCHED_IN", workflow.rundir)
for key in SETTINGS.keys() & {"samples", "motif_file", "background"}:
    path = os.path.expanduser(SETTINGS[key])
    folder = os.getcwd() if os.path.exists(path) else LAUNCHED_IN
    SETTINGS[key] = os.path.join(folder, path)

try:
    SAMPLES = read_sheet(SETTINGS["samples"], [os.getcwd(), LAUNCHED_IN])
except MotifwaitError as error:
    raise WorkflowError(str(error)) from None

MODELS = ("frequencies", "gc", "background")
COUNTING = ("order", "pseudocount", "skip_masked")
RACING = (
    "motifs motif_file enzymes both_strands reduce after within observed exact per_record"
).split()
COUNTS_ONCE = not (SETTINGS.keys() & MODELS or SETTINGS.get("per_record"))
RACE_READS_GENOME = bool(SETTINGS.get("observed") or not COUNTS_ONCE)


wildcard_constraints:
    sample="[^/]+",


def genome_if_present(wildcards):
    """A missing input would stop the whole workflow; left out, it fails its own job alone."""
    path = SAMPLES[wildcards.sample].path
    return [path] if os.path.isfile(path) else []


def threads_for_genome(wildcards):
    return 2 if sum(map(os.path.getsize, genome_if_present(wildcards))) > 50e6 else 1


def counting_arguments(wildcards):
    return [SAMPLES[wildcards.sample].path, *arguments(SETTINGS, COUNTING)]


def race_inputs(wildcards):
    files = [SETTINGS[key] for key in ("motif_file", "background") if key in SETTINGS]
    if COUNTS_ONCE:
        files.append(f"results/backgrounds/{wildcards.sample}.bg")
    return files + (genome_if_present(wildcards) if RACE_READS_GENOME else [])


def race_arguments(wildcards):
    words = arguments(SETTINGS, [*RACING, *MODELS])
    if not COUNTS_ONCE:
        return words + counting_arguments(wildcards)
    words.append(f"--background=results/backgrounds/{wildcards.sample}.bg")
    if RACE_READS_GENOME:
        words += [SAMPLES[wildcards.sample].path, *arguments(SETTINGS, ["skip_masked"])]
    return words


def race_memory(wildcards, attempt):
    """Most races need a tenth of this; a retry gets all that the largest can take."""
    return 1000 if attempt == 1 and SETTINGS.get("order", 0) < 9 else 4000


def sample_names(wildcards):
    return [sample.name for sample in SAMPLES.values()]


def discard_outdated_results():
    """With keep-incomplete, a group that is cut short would pass old results off as new ones."""
    if workflow.execution_settings.keep_incomplete:
        for job in workflow.dag.needrun_jobs():
            if "sample" in job.wildcards_dict:
                workflow.async_run(job.remove_existing_output())
