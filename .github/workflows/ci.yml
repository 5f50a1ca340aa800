name: CI

on:
  push:
    branches: [main]
  pull_request:

jobs:
  ci:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        node: [20, 22, 24]
    container:
      image: node:${{ matrix.node }}-bookworm
      options: --init
    timeout-minutes: 30
    env:
      HOTSEARCH_TEST_DATA: /tmp/test-data
    steps:
      - uses: actions/checkout@v4
      - uses: mamba-org/setup-micromamba@v2
      - name: Fetch the real logs that docs/testing.md lists
        env:
          TEST_DATA_URL: ${{ vars.TEST_DATA_URL }}
        run: |
          mkdir -p "$HOTSEARCH_TEST_DATA"
          curl -fsSL "${TEST_DATA_URL:?Set this repository variable to a .tar.gz of the logs}" | tar -xz -C "$HOTSEARCH_TEST_DATA"
      - run: git config --global --add safe.directory '*' && .ci/run
