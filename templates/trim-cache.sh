#!/usr/bin/env bash
# Deletes the cache's archives before CI stores it, or it would grow with every release.
# Given a built registry, it keeps the archives that are mirrored there, which the next build needs.
set -euo pipefail
archives=${PEGBOARD_CACHE:?}/archives
[ -d "$archives" ] || exit 0

# An archive's name is its SHA-256, and the manifest has that of every published file.
mirrored=
[ $# -eq 0 ] || mirrored=$(grep -oE '[0-9a-f]{64}' "$1/pegboard-manifest.json" | sort -u)
cd "$archives"
comm -23 <(printf '%s\n' * | sort) - <<<"$mirrored" | while IFS= read -r name; do
  rm -f -- "$name"
done
