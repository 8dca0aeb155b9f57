from motifwait.workflow.comparison import draw_comparison
from motifwait.workflow.gather import logged

job = snakemake  # noqa: F821
with logged(job.log[0]):
    draw_comparison(job.input[0], job.output[0])
