# In the repository's settings, set the source of Pages to GitHub Actions.
name: Deploy

on:
  push:
    branches: [main, master]
  workflow_dispatch:
  workflow_call:

permissions:
  contents: read

concurrency: pages

env:
  # To install another tarball than the one in .pegboard/, set this secret to its path or address.
  PEGBOARD_PACKAGE: ${{ secrets.PEGBOARD_PACKAGE }}
  PEGBOARD_CACHE: /tmp/pegboard-cache

jobs:
  build:
    runs-on: ubuntu-latest
    permissions:
      contents: read
      pages: read
    outputs:
      incomplete: ${{ steps.build.outputs.incomplete }}
    steps:
      - name: Refuse to make a private registry public
        if: ${{ toJSON(github.event.repository.private) != 'false' && vars.PEGBOARD_PAGES != 'true' }}
        run: |
          echo "::error::A Pages site is public even if its repository is not, and so would be your own archives. If you mean that, or the site has access control, set the variable PEGBOARD_PAGES to true."
          exit 1
      - uses: actions/checkout@v5
        with: { persist-credentials: false, ref: '${{ github.ref }}' }
      - uses: actions/setup-node@v6
        with: { node-version: 24 }
      - run: bash .pegboard/install.sh
      - run: bash .pegboard/netrc.sh
        env:
          PEGBOARD_NETRC: ${{ secrets.PEGBOARD_NETRC }}
      - uses: actions/cache@v5
        with:
          path: /tmp/pegboard-cache
          key: pegboard-build-${{ hashFiles('lock/**') }}
          restore-keys: pegboard-build-
      - id: pages
        uses: actions/configure-pages@v6
      # An archive that cannot be had must not hold up a block. The run turns red once the rest is deployed.
      - id: build
        run: |
          pegboard build . --keep-going --revision "$(git rev-parse HEAD)" ${BASE_URL:+--base-url "$BASE_URL"} ||
            echo "incomplete=true" >>"$GITHUB_OUTPUT"
          test -f out/pegboard-manifest.json
        env:
          # Pegboard sends the job's own token to no other server than this one.
          GITHUB_TOKEN: ${{ github.token }}
          PEGBOARD_GITHUB_TOKEN: ${{ secrets.PEGBOARD_GITHUB_TOKEN }}
          OPENVSX_TOKEN: ${{ secrets.OPENVSX_TOKEN }}
          BASE_URL: ${{ steps.pages.outputs.base_url }}
      - run: bash .pegboard/trim-cache.sh out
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
      - if: ${{ needs.build.outputs.incomplete == 'true' }}
        run: echo "::error::Some releases were left out. The log of the build names them." && exit 1
