name: Checks

on:
  push:
    branches: [main]
  pull_request:
  # The peer ranges are open, so a new Jest or Vitest can break the package with no commit here.
  schedule:
    - cron: '23 5 * * 1'

permissions:
  contents: read

jobs:
  test:
    name: Node ${{ matrix.node }}
    if: github.event_name != 'schedule'
    runs-on: ubuntu-latest
    timeout-minutes: 20
    strategy:
      fail-fast: false
      matrix:
        node: [20, 22, 24, 26]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: ${{ matrix.node }}
          cache: npm
      - run: npm ci
      - run: npm run lint
      - run: npm run typecheck
      - run: npm test

  compat:
    name: Every supported runner, and the newest
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: npm ci
      - run: npm run test:compat
