name: Check

on: pull_request

permissions:
  contents: read

env:
  # Anything that "npm install" takes: a version, a tarball or a git address.
  PEGBOARD_PACKAGE: pegboard-registry@__VERSION__

jobs:
  check:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
        with: { persist-credentials: false }
      - uses: actions/setup-node@v6
        with: { node-version: 22 }
      - run: npm install --global "$PEGBOARD_PACKAGE"
      # Add --strict to fail on warnings too.
      - run: pegboard check . --format github
