# Snakemake applies this by itself. One bad genome must not hold up the others.
keep-going: true
rerun-incomplete: true
# The default scheduler solves an optimisation problem each time one of these short jobs ends.
scheduler: greedy
