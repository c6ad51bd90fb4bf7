#!/usr/bin/env bash
# Writes the secret PEGBOARD_NETRC to a file outside the checkout, and names it to the later steps.
set -euo pipefail
[ -n "${PEGBOARD_NETRC:-}" ] || exit 0

umask 077
printf '%s\n' "$PEGBOARD_NETRC" >"$RUNNER_TEMP/netrc"
echo "NETRC=$RUNNER_TEMP/netrc" >>"$GITHUB_ENV"
