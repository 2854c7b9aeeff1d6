#!/usr/bin/env bash
# Runs a command with a one-node Slurm on loopback, and stops it again:
#   profiles/slurm/one-node.sh snakemake --profile profiles/slurm
# Needs root, and Debian's slurmctld, slurmd, slurm-client and munge.
set -euo pipefail
dir=$(mktemp -d)
chmod 755 "$dir"
host=$(hostname -s)
started=()

stop() {
  scancel --user="$(id -un)" 2>/dev/null || true
  for ((i = ${#started[@]} - 1; i >= 0; i--)); do
    kill "${started[i]}" 2>/dev/null || true
    wait "${started[i]}" 2>/dev/null || true
  done
  rm -rf "$dir"
}

read -r controller_port node_port < <(python3 -c '
import socket
held = [socket.create_server(("127.0.0.1", 0)) for _ in range(2)]
print(*(s.getsockname()[1] for s in held))')

mkdir "$dir"/{state,spool,bin}
export SLURM_CONF=$dir/slurm.conf
cat >"$SLURM_CONF" <<CONF
ClusterName=filiera
SlurmctldHost=$host(127.0.0.1)
SlurmctldPort=$controller_port
SlurmdPort=$node_port
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket=$dir/munge.sock
StateSaveLocation=$dir/state
SlurmdSpoolDir=$dir/spool
SlurmctldPidFile=$dir/slurmctld.pid
SlurmdPidFile=$dir/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
AccountingStorageType=accounting_storage/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1
MinJobAge=300
NodeName=$host NodeAddr=127.0.0.1 CPUs=$(nproc) RealMemory=16000
PartitionName=main Nodes=ALL Default=YES State=UP
CONF
trap stop EXIT

# Snakemake's plugin clears SLURM_CONF before it calls srun.
printf '#!/bin/sh\nSLURM_CONF=%s exec %s "$@"\n' "$SLURM_CONF" "$(command -v srun)" >"$dir/bin/srun"
chmod +x "$dir/bin/srun"
export PATH=$dir/bin:$PATH

(umask 077 && head -c 1024 /dev/urandom >"$dir/munge.key")
munged --foreground --force --key-file="$dir/munge.key" --socket="$dir/munge.sock" \
  --pid-file="$dir/munge.pid" --seed-file="$dir/munge.seed" >"$dir/munge.log" 2>&1 &
started+=($!)
for _ in $(seq 50); do [ -S "$dir/munge.sock" ] || sleep 0.1; done
slurmctld -D >"$dir/slurmctld.log" 2>&1 &
started+=($!)
slurmd -D >"$dir/slurmd.log" 2>&1 &
started+=($!)

for _ in $(seq 60); do
  if [ "$(sinfo --noheader --format=%t 2>/dev/null)" = idle ]; then
    "$@"
    exit
  fi
  sleep 0.5
done
echo "Slurm did not start. Does $host resolve to a loopback address?" >&2
tail -n 20 "$dir"/*.log >&2
exit 1
