name: Test

on: push

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v6
        with: { node-version: 20, cache: npm }
      - run: npm ci
      - run: npm test
      - run: npm run lint
      - run: npm run typecheck

  # npm's scripts run on the project's own Node 24, so only this job tries the Node that users may have.
  packed:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v6
        with: { node-version: 20, cache: npm }
      - run: npm ci
      - name: Test the packed command on Node 20
        run: |
          tarball=$(npm pack --silent --pack-destination "$RUNNER_TEMP")
          npm install --engine-strict --prefix "$RUNNER_TEMP/app" "$RUNNER_TEMP/$tarball"
          export PEGBOARD_COMMAND=$RUNNER_TEMP/app/node_modules/pegboard-registry/dist/cli/main.js
          node node_modules/vitest/vitest.mjs run --project unit test/cli/
