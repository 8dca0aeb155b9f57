# Snakemake applies this by itself. One bad genome must not hold up the others.
keep-going: true
rerun-incomplete: true
# The default scheduler solves an optimisation problem each time one of these short jobs ends.
scheduler: greedy
# Weighing every ready job each time would make the cost quadratic in the number of genomes.
scheduler-subsample: 64
