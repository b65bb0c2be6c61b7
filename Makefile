# `make report` and `make test` need only python3 and make.

PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin

.PHONY: report test clean

# Options for `conjcheck run`, as in: make report ARGS="--profile quick"
report: $(VENV)/conjcheck.stamp
	$(BIN)/conjcheck run $(ARGS)

# Fail unless these Pythons ran, as in: make test REQUIRE="3.11 3.12"
test: $(VENV)/tox.stamp
	$(BIN)/python tools/run_tox.py $(REQUIRE)

clean:
	rm -rf $(VENV) .tox

$(VENV)/venv.stamp:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("conjcheck needs Python 3.11 or later. Name one: make PYTHON=python3.12 ...")'
	$(PYTHON) -m venv $(VENV)
	touch $@

$(VENV)/conjcheck.stamp: $(VENV)/venv.stamp pyproject.toml
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	touch $@

$(VENV)/tox.stamp: $(VENV)/venv.stamp
	$(BIN)/python -m pip install --quiet --disable-pip-version-check 'tox>=4.21'
	touch $@
