# In the repository's settings, let Actions create pull requests.
name: Refresh

on:
  schedule:
    - cron: '17 3 * * *'
  workflow_dispatch:

permissions:
  contents: read

concurrency: refresh

env:
  # Anything that "npm install" takes: a version, a tarball or a git address.
  PEGBOARD_PACKAGE: pegboard-registry@__VERSION__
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
      - run: npm install --global "$PEGBOARD_PACKAGE"
      - uses: actions/cache/restore@v5
        with:
          path: /tmp/pegboard-cache
          key: pegboard-shard-${{ matrix.shard }}-${{ github.run_id }}
          restore-keys: pegboard-shard-${{ matrix.shard }}-
      - run: bash .pegboard/refresh.sh shard ${{ matrix.shard }} ${{ strategy.job-total }}
        env:
          GITHUB_TOKEN: ${{ github.token }}
          OPENVSX_TOKEN: ${{ secrets.OPENVSX_TOKEN }}
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: part-${{ matrix.shard }}
          path: refresh-parts
          retention-days: 1
      - uses: actions/cache/save@v5
        if: ${{ !cancelled() }}
        with:
          path: /tmp/pegboard-cache
          key: pegboard-shard-${{ matrix.shard }}-${{ github.run_id }}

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
      - run: npm install --global "$PEGBOARD_PACKAGE"
      - uses: actions/download-artifact@v5
        with: { path: refresh-parts, merge-multiple: true }
      - run: bash .pegboard/refresh.sh gather
        env:
          GITHUB_TOKEN: ${{ github.token }}
          OPENVSX_TOKEN: ${{ secrets.OPENVSX_TOKEN }}
      - run: bash .pegboard/propose.sh lock refresh-report.md
        if: ${{ !cancelled() }}
        env:
          # A pull request from the default token starts no checks; one from REFRESH_TOKEN does.
          GH_TOKEN: ${{ secrets.REFRESH_TOKEN || github.token }}
