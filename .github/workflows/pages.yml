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
      - uses: actions/cache/restore@v5
        with:
          path: /tmp/pegboard-cache
          key: pegboard-${{ github.run_id }}
          restore-keys: pegboard-
      - id: pages
        uses: actions/configure-pages@v5
      - run: npm run build -- --base-url "$BASE_URL"
        env:
          BASE_URL: ${{ steps.pages.outputs.base_url }}
          GITHUB_TOKEN: ${{ github.token }}
          OPENVSX_TOKEN: ${{ secrets.OPENVSX_TOKEN }}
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
