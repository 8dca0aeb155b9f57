# snakemake -s workflows/Snakefile --profile workflows/profiles/slurm --config ...
executor: slurm
jobs: 100
latency-wait: 60

# A genome takes seconds, so fifty share a Slurm job of at most two cores and 4 GB.
groups:
  background: genomes
  race: genomes
  report_folder: genomes
group-components:
  genomes: 50
cores: 2
resources:
  mem_mb: 4000
set-resource-scopes:
  mem_mb: local

# Else one bad genome makes Snakemake delete its whole group's results. motifwait writes a file
# whole or not at all, and the Snakefile discards outdated results before any job starts.
keep-incomplete: true
