#!/usr/bin/env bash
# Runs the demo through a one-node Slurm on loopback, and compares it with a local run.
# For a throwaway Debian machine, as root: it installs packages. Its daemons keep their state in a scratch
# folder and stop when it ends. Extra arguments go to both Snakemake runs.
set -euo pipefail
repo=$(cd "$(dirname "$0")/../.." && pwd)

if ! command -v slurmctld >/dev/null; then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends slurm-wlm munge >/dev/null
fi
make -C "$repo" install
export PATH="$repo/.venv/bin:$PATH"

# The executor drops SLURM_CONF from each job's environment, so the config must stand in its usual place.
conf=/etc/slurm/slurm.conf
test ! -e "$conf" || { echo "$conf exists: this machine already has a Slurm." >&2; exit 1; }

work=$(mktemp -d)
chmod 755 "$work"
mkdir "$work"/{state,spool,local,cluster}
trap 'kill $(jobs -p) 2>/dev/null || true; wait; rm -f "$conf"; echo "Logs and results are in $work"' EXIT

host=$(hostname -s)
cat >"$conf" <<CONF
ClusterName=sitegrid
SlurmctldHost=$host(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthType=auth/munge
AuthInfo=socket=$work/munge.socket
SlurmUser=root
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1
MinJobAge=86400
ReturnToService=2
NodeName=$host NodeAddr=127.0.0.1 CPUs=$(nproc) RealMemory=$(free -m | awk '/^Mem:/ {print $2}')
PartitionName=main Nodes=ALL Default=YES MaxTime=INFINITE State=UP
CONF

(umask 077 && head -c 1024 /dev/urandom >"$work/munge.key")
munged --foreground --force --key-file "$work/munge.key" --socket "$work/munge.socket" \
    --pid-file "$work/munged.pid" --seed-file "$work/munge.seed" 2>"$work/munged.log" &
for _ in {1..50}; do test -S "$work/munge.socket" && break; sleep 0.2; done
slurmctld -D >"$work/slurmctld.log" 2>&1 &
slurmd -D -N "$host" >"$work/slurmd.log" 2>&1 &
for _ in {1..60}; do test "$(sinfo -h -o %t 2>/dev/null)" = idle && break; sleep 1; done
test "$(sinfo -h -o %t)" = idle || { tail "$work"/*.log; exit 1; }

# This Slurm has no accounting database and few cores.
snakemake -s "$repo/Snakefile" -d "$work/cluster" --profile "$repo/profiles/slurm" --max-threads "$(nproc)" \
    --slurm-no-account --slurm-status-command squeue --slurm-init-seconds-before-status-checks 2 "$@"
completed=$(squeue -h -t COMPLETED | wc -l)
snakemake -s "$repo/Snakefile" -d "$work/local" -j 2 "$@"

test "$completed" -gt 0
for part in summary.csv costs.csv sites tables; do
    diff -r "$work/local/results/demo/$part" "$work/cluster/results/demo/$part"
done
echo "$completed jobs ran through Slurm. The summary, costs, sites and tables equal the local run's, byte for byte."
