# In the repository's settings, let Actions create pull requests.
#
# Optional secrets: PEGBOARD_GITHUB_TOKEN reads other private repositories, OPENVSX_TOKEN raises that
# service's rate limit, and PEGBOARD_NETRC holds the text of a .netrc file with logins for downloads.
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
  refresh:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        # For a large registry, split the work: [1, 2, 3, 4].
        shard: [1]
    steps:
      - uses: actions/checkout@v5
        with: { persist-credentials: false }
      - uses: actions/setup-node@v6
        with: { node-version: 22 }
      - run: npm install --global --ignore-scripts --no-audit "${PEGBOARD_PACKAGE:-./.pegboard/pegboard.tgz}"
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
      - run: bash .pegboard/refresh.sh shard ${{ matrix.shard }} ${{ strategy.job-total }}
        env:
          GITHUB_TOKEN: ${{ secrets.PEGBOARD_GITHUB_TOKEN || github.token }}
          OPENVSX_TOKEN: ${{ secrets.OPENVSX_TOKEN }}
          # A bearer token for artifacts.example.com:
          # PEGBOARD_TOKEN_artifacts_example_com: ${{ secrets.ARTIFACTS_TOKEN }}
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: part-${{ matrix.shard }}
          path: refresh-parts
          retention-days: 1
      - run: bash .pegboard/trim-cache.sh
        if: ${{ !cancelled() }}
      - uses: actions/cache/save@v5
        if: ${{ !cancelled() && steps.cache.outputs.cache-hit != 'true' }}
        with:
          path: /tmp/pegboard-cache
          key: ${{ steps.cache.outputs.cache-primary-key }}

  # A source that fails turns the run red, but the others' updates are still proposed.
  propose:
    needs: refresh
    if: ${{ !cancelled() }}
    runs-on: ubuntu-latest
    permissions:
      contents: write
      pull-requests: write
    steps:
      - uses: actions/checkout@v5
        with: { persist-credentials: false }
      - uses: actions/setup-node@v6
        with: { node-version: 22 }
      - run: npm install --global --ignore-scripts --no-audit "${PEGBOARD_PACKAGE:-./.pegboard/pegboard.tgz}"
      - run: bash .pegboard/netrc.sh
        env:
          PEGBOARD_NETRC: ${{ secrets.PEGBOARD_NETRC }}
      - uses: actions/download-artifact@v5
        with: { path: refresh-parts, merge-multiple: true }
      - run: bash .pegboard/refresh.sh gather
        env:
          GITHUB_TOKEN: ${{ secrets.PEGBOARD_GITHUB_TOKEN || github.token }}
          OPENVSX_TOKEN: ${{ secrets.OPENVSX_TOKEN }}
          # A bearer token for artifacts.example.com:
          # PEGBOARD_TOKEN_artifacts_example_com: ${{ secrets.ARTIFACTS_TOKEN }}
      - run: bash .pegboard/propose.sh lock refresh-report.md
        if: ${{ !cancelled() }}
        env:
          # A pull request from the default token starts no checks; one from REFRESH_TOKEN does.
          GH_TOKEN: ${{ secrets.REFRESH_TOKEN || github.token }}
