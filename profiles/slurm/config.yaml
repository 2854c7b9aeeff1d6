# Add your site's account and partition, here or on the command line:
#   --default-resources slurm_account=... slurm_partition=...
executor: slurm
jobs: 20
local-cores: 2
latency-wait: 30
slurm-status-command: squeue
slurm-init-seconds-before-status-checks: 2
