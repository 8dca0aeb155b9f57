from motifwait.workflow.gather import gather, logged

job = snakemake  # noqa: F821
with logged(job.log[0]):
    gather(job.params.names, job.input, job.output[0])
