#!/usr/bin/env bash
# Runs a study on a one-node Slurm that this script starts on 127.0.0.1, and stops.
# Needs the release binary, and Debian's slurmctld, slurmd, slurm-client and munge.
set -euo pipefail
cd "$(dirname "$0")/.."
karb=$(realpath "${CARGO_TARGET_DIR:-target}/release/karb")
export PATH=$PATH:/usr/sbin
work=$(mktemp -d)
trap 'status=$?; kill $(jobs -p) 2>/dev/null || true; wait; [ $status = 0 ] || tail -n 20 "$work"/*.log; rm -rf "$work"' EXIT
chmod 755 "$work"
cp models/beam.toml "$work/model.toml"
cd "$work"

read -r control_port node_port < <(python3 -c '
import socket
sockets = [socket.create_server(("127.0.0.1", 0)) for _ in range(2)]
print(*(each.getsockname()[1] for each in sockets))')
export SLURM_CONF=$work/slurm.conf
cat >slurm.conf <<CONF
ClusterName=karb
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=$control_port
SlurmdPort=$node_port
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=main Nodes=localhost Default=YES State=UP
CONF
mkdir state spool
(umask 077; head -c 128 /dev/urandom >munge.key)
munged --foreground --force --key-file=munge.key --socket="$work/munge.socket" --pid-file=munge.pid \
  --seed-file=munge.seed >munge.log 2>&1 &
until_true() { for _ in $(seq 120); do "$@" && return; sleep 0.5; done; false; }
until_true test -S munge.socket
slurmctld -D >slurmctld.log 2>&1 &
slurmd -D -N localhost >slurmd.log 2>&1 &
is_idle() { [ "$(sinfo --noheader --format=%t 2>/dev/null)" = idle ]; }
until_true is_idle

printf '\n[study]\n"load.ratio" = [-1, -0.5, 0]\n"crack.end" = [3]\n' >>model.toml
out="it's \$(touch hit) 100%a"
on_slurm() {
  timeout 300 "$karb" study model.toml -o "$out" --slurm -- --comment=passed-on --array=0-2%1 -Q >study.log 2>&1
}
"$karb" study model.toml -o local >local.log 2>&1
on_slurm
cmp local/study.csv "$out/study.csv"
[ "$(scontrol show job | grep -c Comment=passed-on)" = 3 ]
scontrol show job | grep ArrayTaskThrottle=1 >/dev/null
[ -z "$(find . -name hit)" ]

rm -r "$out/cases/0002"
on_slurm
grep -q 'submitting 1 case' study.log
cmp local/study.csv "$out/study.csv"
echo "Slurm: ok"
