#!/usr/bin/env bash
# Run the workflow on a one-node Slurm on loopback, and check that its table equals a local run's.
# Usage: check_slurm.sh [NUMBER OF GENOMES, 2 to 130]
# Needs root, Debian's slurmctld, slurmd, slurm-client and munge, and snakemake on PATH.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
genomes=${1:-60}
scratch=$(mktemp -d)
daemons=()

stop() {
    local status=$?
    scancel --user "$(id -un)" 2>/dev/null || true
    [ ${#daemons[@]} -eq 0 ] || kill "${daemons[@]}" 2>/dev/null || true
    wait
    if [ $status -eq 0 ]; then rm -rf "$scratch"; else echo "Logs are in $scratch" >&2; fi
}

await() {
    for _ in $(seq 60); do
        if "$@" >/dev/null 2>&1; then return; fi
        sleep 0.5
    done
    echo "Gave up waiting for: $*" >&2
    return 1
}

node_is_idle() { [ "$(sinfo --noheader --format %T)" = idle ]; }

# Every Slurm command below reads this file, so a real cluster on this machine is left alone.
export SLURM_CONF=$scratch/slurm.conf
chmod 755 "$scratch"
mkdir "$scratch"/{bin,state,spool,munge}
cat >"$SLURM_CONF" <<CONF
ClusterName=motifwait
SlurmctldHost=$(hostname -s)(127.0.0.1)
SlurmctldPort=16817
SlurmdPort=16818
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
AuthInfo=socket=$scratch/munge/socket
SlurmUser=root
StateSaveLocation=$scratch/state
SlurmdSpoolDir=$scratch/spool
SlurmctldPidFile=$scratch/slurmctld.pid
SlurmdPidFile=$scratch/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
NodeName=$(hostname -s) NodeAddr=127.0.0.1 CPUs=2 RealMemory=4000
PartitionName=main Nodes=ALL Default=YES State=UP
CONF
trap stop EXIT

# Inside a job, Snakemake clears SLURM_CONF before it calls srun.
printf '#!/bin/sh\nSLURM_CONF="%s" exec "%s" "$@"\n' "$SLURM_CONF" "$(command -v srun)" >"$scratch/bin/srun"
chmod +x "$scratch/bin/srun"
export PATH=$scratch/bin:$PATH

mungekey --create --keyfile "$scratch/munge/key"
munged --foreground --key-file "$scratch/munge/key" --socket "$scratch/munge/socket" \
    --pid-file "$scratch/munge/pid" --seed-file "$scratch/munge/seed" 2>"$scratch/munged.log" &
daemons+=($!)
await test -S "$scratch/munge/socket"
for daemon in slurmctld slurmd; do
    "$daemon" -D >"$scratch/$daemon.log" 2>&1 &
    daemons+=($!)
done
await node_is_idle

# Overlapping pieces of lambda. Sixty fill one group of jobs and start a second.
printf 'sample\tpath\n' >"$scratch/samples.tsv"
for piece in $(seq "$genomes"); do
    sed -n "1p; $((piece * 5)),$((piece * 5 + 300))p" "$root/data/lambda.fa" >"$scratch/piece $piece.fa"
    printf '%03d\tpiece %d.fa\n' "$piece" "$piece" >>"$scratch/samples.tsv"
done

run() {
    snakemake --snakefile "$root/workflows/Snakefile" --directory "$scratch/$1" "${@:2}" \
        --config samples="$scratch/samples.tsv" 'motifs=stop=TAA|TAG|TGA,ATG' order=2 \
        >>"$scratch/$1.log" 2>&1
}

# This Slurm keeps no accounts, so the state of a job has to come from the queue.
run_on_slurm() {
    run slurm --profile "$root/workflows/profiles/slurm" --slurm-status-command squeue \
        --slurm-no-account --slurm-init-seconds-before-status-checks 5
}

expect() {
    [ "$2" -eq "$3" ] || { echo "Expected $3 $1, but found $2." >&2 && exit 1; }
}

run local --cores 2

# One genome is bad at first. It must not cost the others in its group their results.
mv "$scratch/piece 1.fa" "$scratch/good.fa"
printf '>protein\nMKLEFQ\n' >"$scratch/piece 1.fa"
run_on_slurm || true
grep -q "looks like protein" "$scratch/slurm/logs/background/001.log"
expect "finished races" "$(find "$scratch/slurm/results/races" -type f | wc -l)" $((genomes - 1))

mv "$scratch/good.fa" "$scratch/piece 1.fa"
touch "$scratch/mended"
run_on_slurm
expect "races run again" "$(find "$scratch/slurm/logs/race" -type f -newer "$scratch/mended" | wc -l)" 1

cmp "$scratch"/{local,slurm}/results/motifs.tsv
submitted=$(grep -c "has been submitted with SLURM jobid" "$scratch/slurm.log")
expect "Slurm jobs" "$submitted" $(((genomes + 49) / 50 + 1))
echo "The tables are equal: $genomes genomes in $submitted Slurm jobs, the rerun included."
