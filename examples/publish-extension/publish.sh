#!/usr/bin/env bash
# Proposes packaged extensions to a registry: publish.sh REGISTRY_CHECKOUT FILE.vsix...
set -euo pipefail
registry=$1
shift
name=$(basename -- "$1" .vsix | tr -c 'A-Za-z0-9._\n-' -)
branch=publish/$name

# This fails if the policy refuses a file, or if its version is there with other bytes.
for file in "$@"; do pegboard add --registry "$registry" -- "$file"; done
cd "$registry"
pegboard check .
if [ -z "$(git status --porcelain)" ]; then
  echo "The registry has $name already."
  exit 0
fi

git switch --force-create "$branch"
git add --all
git -c user.name='github-actions[bot]' \
  -c user.email='41898282+github-actions[bot]@users.noreply.github.com' \
  commit --message "Publish $name"
git push --force origin "$branch"
[ "$(gh pr view "$branch" --json state --jq .state 2>/dev/null)" = OPEN ] ||
  gh pr create --head "$branch" --title "Publish $name" --body "Adds $name to the registry."
