name: Tests

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  everything:
    name: Debian, with the programs that open our files
    runs-on: ubuntu-latest
    container: python:3.11-bookworm
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v5
      - run: bash .ci/run

  systems:
    name: ${{ matrix.system }}, Python ${{ matrix.python }}
    runs-on: ${{ matrix.system }}
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        include:
          - { system: ubuntu-latest, python: "3.14" }
          - { system: windows-latest, python: "3.11" }
          - { system: windows-latest, python: "3.14" }
          - { system: macos-latest, python: "3.14" }
          - { system: macos-15-intel, python: "3.13" }
    env:
      PYTHONUTF8: "1"
    steps:
      - run: git config --global core.autocrlf false # stored files are compared byte for byte
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
          cache: pip
      - name: Install, from wheels alone
        run: |
          python -m pip install --only-binary :all: --editable .
          python -m pip install --editable ".[test]"
      - name: Convert a drawing and a score, which compiles the loops
        run: |
          unscan convert samples/bearing-plate.jpg -o "${{ runner.temp }}/plate.dxf"
          unscan convert samples/minuet.jpg -o "${{ runner.temp }}/minuet.musicxml"
      - name: Test
        run: python -m pytest -n auto --maxprocesses 4 --dist loadfile
        env:
          OMP_NUM_THREADS: "1"
          OPENBLAS_NUM_THREADS: "1"

  wheels:
    name: Every system has wheels
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.14"
      - run: python -m pip install uv
      - run: python -m tools.measure.wheels
