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
        with: { persist-credentials: false, fetch-depth: 0 }
      - uses: actions/setup-node@v6
        with: { node-version: 24 }
      - run: bash .pegboard/install.sh
      # Add --strict to fail on warnings too.
      - run: pegboard check . --format github
      - name: What changes for editors
        shell: bash
        run: pegboard diff . --since "$(git merge-base HEAD "origin/$GITHUB_BASE_REF")" --format markdown | tee -a "$GITHUB_STEP_SUMMARY"
