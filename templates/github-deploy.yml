# In the repository's settings, set the source of Pages to GitHub Actions.
#
# Optional secrets: PEGBOARD_GITHUB_TOKEN reads other private repositories, OPENVSX_TOKEN raises that
# service's rate limit, and PEGBOARD_NETRC holds the text of a .netrc file with logins for downloads.
name: Deploy

on:
  push:
    branches: [main, master]
  workflow_dispatch:

permissions:
  contents: read
  pages: read

concurrency: pages

env:
  # To install another tarball than the one in .pegboard/, set this secret to its path or address.
  PEGBOARD_PACKAGE: ${{ secrets.PEGBOARD_PACKAGE }}
  PEGBOARD_CACHE: /tmp/pegboard-cache

jobs:
  build:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
        with: { persist-credentials: false }
      - uses: actions/setup-node@v6
        with: { node-version: 22 }
      - run: npm install --global --ignore-scripts --no-audit "${PEGBOARD_PACKAGE:-./.pegboard/pegboard.tgz}"
      - run: bash .pegboard/netrc.sh
        env:
          PEGBOARD_NETRC: ${{ secrets.PEGBOARD_NETRC }}
      - uses: actions/cache@v5
        with:
          path: /tmp/pegboard-cache
          key: pegboard-build-${{ hashFiles('lock/**') }}
          restore-keys: pegboard-build-
      - id: pages
        uses: actions/configure-pages@v5
      - run: pegboard build . --base-url "$BASE_URL"
        env:
          GITHUB_TOKEN: ${{ secrets.PEGBOARD_GITHUB_TOKEN || github.token }}
          OPENVSX_TOKEN: ${{ secrets.OPENVSX_TOKEN }}
          # A bearer token for artifacts.example.com:
          # PEGBOARD_TOKEN_artifacts_example_com: ${{ secrets.ARTIFACTS_TOKEN }}
          BASE_URL: ${{ steps.pages.outputs.base_url }}
      - run: bash .pegboard/trim-cache.sh out
      - uses: actions/upload-pages-artifact@v4
        with: { path: out }

  deploy:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - id: deploy
        uses: actions/deploy-pages@v4
