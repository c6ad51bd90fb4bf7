name: Check

on: pull_request

permissions:
  contents: read

env:
  # To install another tarball than the one in .pegboard/, set this secret to its path or address.
  PEGBOARD_PACKAGE: ${{ secrets.PEGBOARD_PACKAGE }}

jobs:
  check:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
        with: { persist-credentials: false }
      - uses: actions/setup-node@v6
        with: { node-version: 22 }
      - run: npm install --global --ignore-scripts --no-audit "${PEGBOARD_PACKAGE:-./.pegboard/pegboard.tgz}"
      # Add --strict to fail on warnings too.
      - run: pegboard check . --format github
