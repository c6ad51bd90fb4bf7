# For an extension's repository. Save it as .github/workflows/publish.yml, and publish.sh as .github/publish.sh.
#
# The secret REGISTRY_TOKEN must be able to push a branch to the registry and open a pull request there.
name: Publish

on:
  push:
    tags: ['v*']

permissions:
  contents: read

jobs:
  publish:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
        with: { persist-credentials: false }
      - uses: actions/setup-node@v6
        with: { node-version: 22 }
      # Before the token is on this machine, because packaging runs the extension's own scripts.
      - run: npm ci && npx @vscode/vsce package
      - uses: actions/checkout@v5
        with:
          repository: example/registry
          token: ${{ secrets.REGISTRY_TOKEN }}
          path: registry
          lfs: true
      - run: bash registry/.pegboard/install.sh
      - run: bash .github/publish.sh registry ./*.vsix
        env:
          GH_TOKEN: ${{ secrets.REGISTRY_TOKEN }}
