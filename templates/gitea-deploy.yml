# Gitea has no Pages. Set the variable PEGBOARD_DEPLOY to the command that publishes the folder out/, such as
#   rsync -r --delete-after out/ /srv/registry/
# It finds the secret DEPLOY_TOKEN, if you store one, in its environment.
name: Deploy

on:
  push:
    branches: [main, master]
  workflow_dispatch:
  workflow_call:

permissions:
  contents: read

concurrency: deploy

env:
  # To install another tarball than the one in .pegboard/, set this secret to its path or address.
  PEGBOARD_PACKAGE: ${{ secrets.PEGBOARD_PACKAGE }}
  PEGBOARD_CACHE: /tmp/pegboard-cache

jobs:
  deploy:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
        with: { persist-credentials: false, ref: '${{ github.ref }}' }
      - uses: actions/setup-node@v6
        with: { node-version: 24 }
      - run: bash .pegboard/install.sh
      - run: bash .pegboard/netrc.sh
        env:
          PEGBOARD_NETRC: ${{ secrets.PEGBOARD_NETRC }}
      - uses: actions/cache@v5
        with:
          path: /tmp/pegboard-cache
          key: pegboard-build-${{ hashFiles('lock/**') }}
          restore-keys: pegboard-build-
      # An archive that cannot be had must not hold up a block. The run turns red once the rest is deployed.
      - id: build
        run: |
          pegboard build . --keep-going --revision "$(git rev-parse HEAD)" ${BASE_URL:+--base-url "$BASE_URL"} ||
            echo "incomplete=true" >>"$GITHUB_OUTPUT"
          test -f out/pegboard-manifest.json
        env:
          # Pegboard sends the job's own token to no other server than this one.
          GITHUB_TOKEN: ${{ github.token }}
          PEGBOARD_GITHUB_TOKEN: ${{ secrets.PEGBOARD_GITHUB_TOKEN }}
          OPENVSX_TOKEN: ${{ secrets.OPENVSX_TOKEN }}
          BASE_URL: ${{ vars.PEGBOARD_BASE_URL }}
      - run: bash .pegboard/trim-cache.sh out
      - run: bash -ec "${PEGBOARD_DEPLOY:?Set the variable PEGBOARD_DEPLOY to the command that publishes out/.}"
        env:
          PEGBOARD_DEPLOY: ${{ vars.PEGBOARD_DEPLOY }}
          DEPLOY_TOKEN: ${{ secrets.DEPLOY_TOKEN }}
      - if: ${{ steps.build.outputs.incomplete == 'true' }}
        run: echo "::error::Some releases were left out. The log of the build names them." && exit 1
