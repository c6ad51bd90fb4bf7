name: Deploy to Pages

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read
  pages: read

concurrency: pages

env:
  PEGBOARD_CACHE: /tmp/pegboard-cache

jobs:
  build:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v6
        with: { node-version: 20, cache: npm }
      - run: npm ci
      - run: bash templates/github-netrc.sh
        env:
          PEGBOARD_NETRC: ${{ secrets.PEGBOARD_NETRC }}
      - uses: actions/cache@v5
        with:
          path: /tmp/pegboard-cache
          key: pegboard-build-${{ hashFiles('registry/lock/**') }}
          restore-keys: pegboard-build-
      - id: pages
        uses: actions/configure-pages@v6
      - run: npm run build -- --base-url "$BASE_URL"
        env:
          BASE_URL: ${{ steps.pages.outputs.base_url }}
          GITHUB_TOKEN: ${{ github.token }}
          PEGBOARD_GITHUB_TOKEN: ${{ secrets.PEGBOARD_GITHUB_TOKEN }}
          OPENVSX_TOKEN: ${{ secrets.OPENVSX_TOKEN }}
      - run: bash templates/trim-cache.sh out
      - uses: actions/upload-pages-artifact@v5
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
        uses: actions/deploy-pages@v5
