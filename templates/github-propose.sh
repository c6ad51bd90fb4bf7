#!/usr/bin/env bash
# Puts a changed lock folder on one branch, with the report as its pull request.
set -euo pipefail
lock=$1 report=$2 branch=pegboard/refresh

cat "$report" >>"$GITHUB_STEP_SUMMARY"
[ -n "$(git status --porcelain -- "$lock")" ] || exit 0

git switch --force-create "$branch"
git add --all -- "$lock"
git -c user.name='github-actions[bot]' \
  -c user.email='41898282+github-actions[bot]@users.noreply.github.com' \
  commit --message 'Refresh the plug-ins'
gh auth setup-git
git push --force origin "$branch"

if [ "$(gh pr view "$branch" --json state --jq .state 2>/dev/null)" = OPEN ]; then
  gh pr edit "$branch" --body-file "$report"
else
  gh pr create --head "$branch" --title 'Refresh the plug-ins' --body-file "$report"
fi
