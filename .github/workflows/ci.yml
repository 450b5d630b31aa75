# Lint, and then the tests on three systems with the oldest and the newest supported Python.
# This file was checked with actionlint, but it has not yet run.
name: CI

on:
  push:
    branches: [main]
  pull_request:
  schedule:
    # Every Monday, since a new release of a dependency can break code that has not changed.
    - cron: "17 4 * * 1"
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.event_name }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  lint:
    runs-on: ubuntu-latest
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: make lint

  test:
    needs: lint
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
        python: ["3.11", "3.14"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    env:
      # Each worker has one core, on which further threads of numpy's BLAS would only spin.
      OPENBLAS_NUM_THREADS: "1"
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - name: Install Qt's libraries, and the programs that load our files
        if: runner.os == 'Linux'
        run: bash .ci/install-packages
      # Windows has no make, so these two steps do what `make test` does.
      - run: python -m pip install --editable ".[test]"
      - run: python -m pytest --numprocesses logical --maxprocesses 4 --dist worksteal
