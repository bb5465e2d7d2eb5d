name: Test and bundle

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test-and-bundle:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-22.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.13"
          cache: pip
      - name: Install the system's packages
        if: runner.os == 'Linux'
        run: sudo .ci/system-packages
      - name: Install NSIS
        if: runner.os == 'Windows'
        run: choco install nsis --no-progress
      - run: python -m pip install -e ".[test,bundle]"
      - run: python -m pytest -q -n auto
        env:
          PYTHONUTF8: "1"
      - run: python -m bundle
      - name: Try the bundle's command line
        run: python -m bundle.trial dist/relgui --no-window
      - uses: actions/upload-artifact@v4
        with:
          name: relgui-${{ matrix.os }}
          path: dist/relgui-*
          if-no-files-found: error
