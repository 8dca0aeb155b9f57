# One rule for other pipelines: import it with `module`, and set its files with `use rule`.
#
# It needs only the motifwait command. Run by itself, it does the main job on the example.

import os
import sys
from pathlib import Path

# The command is found beside Snakemake even if its environment has not been activated.
os.environ.update(PATH=os.pathsep.join([*os.get_exec_path(), os.path.dirname(sys.executable)]))


rule motifwait:
    input:
        config.get("genome", Path(str(workflow.current_basedir), "../../data/lambda.fa")),
    output:
        "results/motifwait.tsv",
    log:
        "logs/motifwait.log",
    threads: 2
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        options=["--motifs", config.get("motifs", "ACG,ATG,AG")],
    run:
        shell("motifwait {params.options:q} -j {threads} -o {output:q} -- {input:q} 2> {log:q}")
