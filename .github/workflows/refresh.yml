name: Refresh

on:
  schedule:
    - cron: '17 3 * * *'
  workflow_dispatch:

permissions:
  contents: write
  pull-requests: write

concurrency: refresh

env:
  PEGBOARD_CACHE: /tmp/pegboard-cache

jobs:
  refresh:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
        with: { persist-credentials: false }
      - uses: actions/setup-node@v6
        with: { node-version: 20, cache: npm }
      - run: npm ci
      - run: bash templates/github-netrc.sh
        env:
          PEGBOARD_NETRC: ${{ secrets.PEGBOARD_NETRC }}
      # Each key is stored once, so a night that finds the same lock adds nothing.
      - id: cache
        uses: actions/cache/restore@v5
        with:
          path: /tmp/pegboard-cache
          key: pegboard-refresh-${{ hashFiles('registry/lock/**') }}
          restore-keys: pegboard-refresh-

      # A source that fails turns the run red, but the others' updates are still proposed.
      - name: Refresh
        run: npm run refresh
        env:
          GITHUB_TOKEN: ${{ github.token }}
          PEGBOARD_GITHUB_TOKEN: ${{ secrets.PEGBOARD_GITHUB_TOKEN }}
          OPENVSX_TOKEN: ${{ secrets.OPENVSX_TOKEN }}

      - name: Open or update the pull request
        if: ${{ !cancelled() }}
        run: node dist/cli/main.js propose
        env:
          # The checks of a pull request from the job's own token do not start by themselves.
          PEGBOARD_FORGE_TOKEN: ${{ secrets.REFRESH_TOKEN || github.token }}

      - run: bash templates/trim-cache.sh
        if: ${{ !cancelled() }}
      - uses: actions/cache/save@v5
        if: ${{ !cancelled() && steps.cache.outputs.cache-hit != 'true' }}
        with:
          path: /tmp/pegboard-cache
          key: ${{ steps.cache.outputs.cache-primary-key }}
