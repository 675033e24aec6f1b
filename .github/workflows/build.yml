name: build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

jobs:
  bundle:
    strategy:
      fail-fast: false
      matrix:
        # A Linux bundle runs only on systems as new as the one that built it.
        os: [ubuntu-22.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - if: runner.os == 'Linux'
        run: bash .ci/run
      - if: runner.os != 'Linux'
        run: python build_scripts/dev.py bundle
      - if: runner.os != 'Linux'
        run: python build_scripts/dev.py test -q -m shipped tests/shipped
      - uses: actions/upload-artifact@v4
        with:
          name: pipeapp-${{ runner.os }}
          path: dist/pipeapp-*
