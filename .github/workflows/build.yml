# Tests pipeapp and builds its bundle on Linux, Windows and macOS.
name: build

on:
  push:
    branches: [main]
  pull_request:
  workflow_call:

permissions:
  contents: read

jobs:
  bundle:
    strategy:
      fail-fast: false
      matrix:
        # A Linux bundle runs only on systems that are at least as new as the one that built it.
        os: [ubuntu-22.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Run every check
        if: runner.os == 'Linux'
        run: bash .ci/run
      - name: Run the quick tests
        if: runner.os != 'Linux'
        run: python build_scripts/dev.py test
      - name: Build the bundle
        if: runner.os != 'Linux'
        run: python build_scripts/dev.py bundle
      - name: Open the window, and try the bundle
        if: runner.os != 'Linux'
        run: python build_scripts/dev.py test -q -m shipped tests/shipped
      - uses: actions/upload-artifact@v4
        with:
          name: pipeapp-${{ runner.os }}
          path: dist/pipeapp-*
          if-no-files-found: error
