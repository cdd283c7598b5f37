#!/usr/bin/env bash
# Fills a small disk of its own during a run, makes room, and resumes. Needs the release binary, and the right to
# mount in a private namespace.
set -euo pipefail
if [ "${1:-}" != inside ]; then
  if ! unshare --map-root-user --mount mount -t tmpfs karb /tmp; then
    echo "SKIPPED: this system allows no private mounts; make test covers failed writes by a limit on file size" >&2
    exit 0
  fi
  exec unshare --map-root-user --mount "$0" inside
fi
cd "$(dirname "$0")/.."
karb=$(realpath "${CARGO_TARGET_DIR:-target}/release/karb")
model=$PWD/models/beam.toml
work=$(mktemp -d)
trap 'cd /; umount "$work/disk" 2>/dev/null || true; rm -rf "$work"' EXIT
cd "$work"
mkdir disk
"$karb" run "$model" -o whole >/dev/null 2>&1

for size in 8k 600k 3m 7m; do
  mount -t tmpfs -o "size=$size" karb disk
  status=0
  "$karb" run "$model" -o disk/out 2>log || status=$?
  [ "$status" = 1 ]
  grep -q "No space left" log
  # Every file that is there is whole.
  for file in disk/out/fields/*.vtu; do
    [ ! -e "$file" ] || cmp "$file" "whole/${file#disk/out/}"
  done
  [ ! -e disk/out/steps.csv ] || [ -z "$(tail -c 1 disk/out/steps.csv)" ]
  [ ! -e disk/out/summary.json ] || grep -q '"stop_reason": null' disk/out/summary.json

  mount -o remount,size=100m disk
  "$karb" run "$model" -o disk/out --resume >/dev/null 2>&1
  diff -r --exclude='.karb*' --exclude=summary.json whole disk/out
  echo "$size: resumed to the same files"
  umount disk
done
