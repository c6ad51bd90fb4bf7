#!/usr/bin/env bash
# Puts a changed lock folder on one branch, with the report as its merge request.
set -euo pipefail
lock=$1 report=$2 branch=pegboard/refresh

[ -n "$(git status --porcelain -- "$lock")" ] || exit 0
: "${REFRESH_TOKEN:?Store a project access token with the api scope as the variable REFRESH_TOKEN.}"

git switch --force-create "$branch"
git add --all -- "$lock"
git -c user.name=Pegboard -c user.email="pegboard@$CI_SERVER_HOST" \
  commit --message 'Refresh the plug-ins'
# shellcheck disable=SC2016 # Git's own shell reads the token, which keeps it out of arguments.
git -c credential.helper= \
  -c credential.helper='!f() { echo username=oauth2; echo "password=$REFRESH_TOKEN"; }; f' \
  push --force "$CI_PROJECT_URL.git" "$branch"

api() {
  curl --fail --silent --show-error --header @- "$@" <<<"PRIVATE-TOKEN: $REFRESH_TOKEN"
}
requests=$CI_API_V4_URL/projects/$CI_PROJECT_ID/merge_requests
open=$(api "$requests?state=opened&source_branch=$branch" |
  node -p 'JSON.parse(fs.readFileSync(0))[0]?.iid ?? ""')
if [ -n "$open" ]; then
  api --request PUT "$requests/$open" --data-urlencode "description@$report" >/dev/null
else
  api "$requests" --data-urlencode "description@$report" \
    --data-urlencode "source_branch=$branch" --data-urlencode "target_branch=$CI_DEFAULT_BRANCH" \
    --data-urlencode 'title=Refresh the plug-ins' >/dev/null
fi
