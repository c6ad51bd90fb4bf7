# In the repository's settings, set the source of Pages to GitHub Actions.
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
  # Anything that "npm install" takes: a version, a tarball or a git address.
  PEGBOARD_PACKAGE: pegboard-registry@__VERSION__
  PEGBOARD_CACHE: /tmp/pegboard-cache

jobs:
  build:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
        with: { persist-credentials: false }
      - uses: actions/setup-node@v6
        with: { node-version: 22 }
      - run: npm install --global "$PEGBOARD_PACKAGE"
      - uses: actions/cache@v5
        with:
          path: /tmp/pegboard-cache
          key: pegboard-build-${{ hashFiles('lock/**') }}
          restore-keys: pegboard-build-
      - id: pages
        uses: actions/configure-pages@v5
      - run: pegboard build . --base-url "$BASE_URL"
        env:
          GITHUB_TOKEN: ${{ github.token }}
          OPENVSX_TOKEN: ${{ secrets.OPENVSX_TOKEN }}
          BASE_URL: ${{ steps.pages.outputs.base_url }}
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
