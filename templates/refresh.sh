#!/usr/bin/env bash
# A refresh in parts. Each part runs "shard I N", and one job then runs "gather" on what they left.
set -uo pipefail
parts=refresh-parts
mkdir -p "$parts" lock

case $1 in
shard)
  pegboard refresh . --shard "$2/$3" --report "$parts/$2.md"
  status=$?
  # A patch, because it also carries the lock files that were deleted.
  git add --all -- lock
  git diff --cached --binary -- lock >"$parts/$2.patch"
  exit "$status"
  ;;
gather)
  for patch in "$parts"/*.patch; do
    [ ! -s "$patch" ] || git apply "$patch" || exit 1
  done
  # Only a run that sees every lock can tell which dependencies are new.
  pegboard refresh . --missing --report "$parts/dependencies.md"
  status=$?
  # GitHub refuses a longer description.
  cat "$parts"/*.md | head -c 60000 >refresh-report.md
  exit "$status"
  ;;
esac
exit 2
