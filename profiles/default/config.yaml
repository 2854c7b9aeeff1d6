# Used on every run. After a kill, the next plain run finishes what was left.
rerun-incomplete: true
# Snakemake's lock outlives a killed run; Filiera takes one that does not.
nolock: true
max-checksum-file-size: 10GB
# The default scheduler solves an integer programme before every job.
scheduler: greedy
