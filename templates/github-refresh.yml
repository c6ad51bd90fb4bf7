# Settings, all optional, so that this file needs no edit:
#   the variable PEGBOARD_MERGE     "true" lets updates merge themselves
#   the variable PEGBOARD_SHARDS    splits a large refresh, as in ["1/2", "2/2"]
#   the secret REFRESH_TOKEN        opens the pull request in the place of the job's own token
#   the secrets PEGBOARD_GITHUB_TOKEN, OPENVSX_TOKEN and PEGBOARD_NETRC are logins for sources
name: Refresh

on:
  schedule:
    - cron: '17 3 * * *'
  workflow_dispatch:

permissions:
  contents: read

concurrency: refresh

env:
  # To install another tarball than the one in .pegboard/, set this secret to its path or address.
  PEGBOARD_PACKAGE: ${{ secrets.PEGBOARD_PACKAGE }}
  PEGBOARD_CACHE: /tmp/pegboard-cache

jobs:
  # One job, which needs no artifacts.
  refresh:
    if: ${{ !vars.PEGBOARD_SHARDS }}
    runs-on: ubuntu-latest
    permissions:
      contents: write
      pull-requests: write
      # For PEGBOARD_MERGE: the issue with what waits, and waiting for the checks.
      issues: write
      checks: read
    steps:
      - uses: actions/checkout@v5
        with: { persist-credentials: false }
      - uses: actions/setup-node@v6
        with: { node-version: 24 }
      - run: bash .pegboard/install.sh
      - run: bash .pegboard/netrc.sh
        env:
          PEGBOARD_NETRC: ${{ secrets.PEGBOARD_NETRC }}
      # Each key is stored once, so a night that finds the same lock adds nothing.
      - id: cache
        uses: actions/cache/restore@v5
        with:
          path: /tmp/pegboard-cache
          key: pegboard-refresh-${{ hashFiles('lock/**') }}
          restore-keys: pegboard-refresh-
      - run: pegboard refresh .
        env:
          # Pegboard sends the job's own token to no other server than this one.
          GITHUB_TOKEN: ${{ github.token }}
          PEGBOARD_GITHUB_TOKEN: ${{ secrets.PEGBOARD_GITHUB_TOKEN }}
          OPENVSX_TOKEN: ${{ secrets.OPENVSX_TOKEN }}
      # A source that fails turns the run red, but the other updates are still proposed.
      - run: pegboard propose . ${{ vars.PEGBOARD_MERGE == 'true' && '--merge' || '' }}
        if: ${{ !cancelled() }}
        env:
          # The checks of a pull request from the job's own token do not start by themselves.
          PEGBOARD_FORGE_TOKEN: ${{ secrets.REFRESH_TOKEN || github.token }}
      - run: bash .pegboard/trim-cache.sh
        if: ${{ !cancelled() }}
      - uses: actions/cache/save@v5
        if: ${{ !cancelled() && steps.cache.outputs.cache-hit != 'true' }}
        with:
          path: /tmp/pegboard-cache
          key: ${{ steps.cache.outputs.cache-primary-key }}

  shard:
    if: ${{ !!vars.PEGBOARD_SHARDS }}
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        shard: ${{ fromJSON(vars.PEGBOARD_SHARDS || '["1/1"]') }}
    steps:
      - uses: actions/checkout@v5
        with: { persist-credentials: false }
      - uses: actions/setup-node@v6
        with: { node-version: 24 }
      - run: bash .pegboard/install.sh
      - run: bash .pegboard/netrc.sh
        env:
          PEGBOARD_NETRC: ${{ secrets.PEGBOARD_NETRC }}
      # Each key is stored once, so a night that finds the same lock adds nothing.
      - id: cache
        uses: actions/cache/restore@v5
        with:
          path: /tmp/pegboard-cache
          key: pegboard-shard-${{ matrix.shard }}-${{ hashFiles('lock/**') }}
          restore-keys: pegboard-shard-${{ matrix.shard }}-
      - id: refresh
        run: |
          echo "index=${SHARD%/*}" >>"$GITHUB_OUTPUT"
          pegboard refresh . --shard "$SHARD" --parts refresh-parts
        env:
          # Pegboard sends the job's own token to no other server than this one.
          GITHUB_TOKEN: ${{ github.token }}
          PEGBOARD_GITHUB_TOKEN: ${{ secrets.PEGBOARD_GITHUB_TOKEN }}
          OPENVSX_TOKEN: ${{ secrets.OPENVSX_TOKEN }}
          SHARD: ${{ matrix.shard }}
      - uses: actions/upload-artifact@v7
        if: ${{ !cancelled() }}
        with:
          name: part-${{ steps.refresh.outputs.index }}
          path: refresh-parts
          retention-days: 1
      - run: bash .pegboard/trim-cache.sh
        if: ${{ !cancelled() }}
      - uses: actions/cache/save@v5
        if: ${{ !cancelled() && steps.cache.outputs.cache-hit != 'true' }}
        with:
          path: /tmp/pegboard-cache
          key: ${{ steps.cache.outputs.cache-primary-key }}

  gather:
    needs: shard
    if: ${{ !cancelled() && !!vars.PEGBOARD_SHARDS }}
    runs-on: ubuntu-latest
    permissions:
      contents: write
      pull-requests: write
      # For PEGBOARD_MERGE: the issue with what waits, and waiting for the checks.
      issues: write
      checks: read
    steps:
      - uses: actions/checkout@v5
        with: { persist-credentials: false }
      - uses: actions/setup-node@v6
        with: { node-version: 24 }
      - run: bash .pegboard/install.sh
      - run: bash .pegboard/netrc.sh
        env:
          PEGBOARD_NETRC: ${{ secrets.PEGBOARD_NETRC }}
      - uses: actions/download-artifact@v7
        with: { path: refresh-parts }
      - run: pegboard refresh . --missing --parts refresh-parts
        env:
          # Pegboard sends the job's own token to no other server than this one.
          GITHUB_TOKEN: ${{ github.token }}
          PEGBOARD_GITHUB_TOKEN: ${{ secrets.PEGBOARD_GITHUB_TOKEN }}
          OPENVSX_TOKEN: ${{ secrets.OPENVSX_TOKEN }}
      # A source that fails turns the run red, but the other updates are still proposed.
      - run: pegboard propose . --parts refresh-parts ${{ vars.PEGBOARD_MERGE == 'true' && '--merge' || '' }}
        if: ${{ !cancelled() }}
        env:
          # The checks of a pull request from the job's own token do not start by themselves.
          PEGBOARD_FORGE_TOKEN: ${{ secrets.REFRESH_TOKEN || github.token }}

  # A merge by the job's own token starts no workflow. A deploy that finds nothing new changes nothing.
  deploy:
    needs: [refresh, gather]
    if: ${{ !cancelled() && vars.PEGBOARD_MERGE == 'true' }}
    uses: ./.github/workflows/deploy.yml
    secrets: inherit
    permissions:
      contents: read
      pages: write
      id-token: write
