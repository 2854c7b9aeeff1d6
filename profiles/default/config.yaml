# Used on every run. After a kill, the next plain run finishes what was left.
rerun-incomplete: true
# Filiera clears up after a failed job itself, and spares what the user has edited.
keep-incomplete: true
# Snakemake's lock outlives a killed run; Filiera takes one that does not.
nolock: true
# Results are judged by their own fingerprints, which reach Snakemake as dates.
rerun-triggers: mtime
max-checksum-file-size: 1B
# Otherwise every job would start another Snakemake.
force-use-threads: true
# The default scheduler solves an integer programme before every job.
scheduler: greedy
