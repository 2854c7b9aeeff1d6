"""What the Snakemake rules need: the study, its files, fingerprints and jobs."""
