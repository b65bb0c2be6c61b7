name: tox

on: [push, pull_request]

permissions:
  contents: read

jobs:
  tox:
    runs-on: ${{ matrix.system }}-latest
    timeout-minutes: 20
    strategy:
      fail-fast: false
      matrix:
        include:
          - { system: ubuntu, python: "3.11", environments: "lint,type,py311" }
          - { python: "3.12", environments: py312 }
          - { python: "3.13", environments: py313 }
          - { python: "3.14", environments: py314 }
          - { system: macos, python: "3.13", environments: py313 }
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: ${{ matrix.python }}
      - run: python -m pip install tox
      - run: tox run -e ${{ matrix.environments }} --skip-missing-interpreters false
      - uses: actions/upload-artifact@v7
        if: always()
        with:
          name: report-${{ matrix.system }}-${{ matrix.python }}
          path: reports/py3*
