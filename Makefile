# make demo          install into .venv, and roster P80_1, a synthetic look-alike of the paper's instance
# make test          install, and run the tests
# make lint          ruff, mypy, the import contracts, and the checks of the editor's page (needs npm)
# make sweep         solve a depot at several values of one weight, and compare the rosters
# make experiments   the counterparts of the paper's tables
# make bench         the comparison with general solvers
# make pins          refresh constraints.txt (needs uv)

# The Python that makes the environment, as in: make test PYTHON3=python3.13
PYTHON3 = python3
VENV = .venv

# To use commands that are already installed: make demo BIN=/their/folder INSTALLED=
BIN = $(VENV)/bin
PYTHON = $(BIN)/python
INSTALLED = $(VENV)/installed-dev
INSTALLED_TO_RUN = $(if $(INSTALLED),$(VENV)/installed)
PIP_INSTALL = $(VENV)/bin/python -m pip install --quiet --constraint constraints.txt
PYTEST_FLAGS = --numprocesses auto --maxprocesses 4 --dist worksteal

SHELL = bash
.SHELLFLAGS = -o pipefail -c
.DELETE_ON_ERROR:
.PHONY: demo install test lint pins clean

demo: | $(INSTALLED_TO_RUN)
	$(BIN)/bdrp-parse P80_1 | $(BIN)/bdrp-cg | $(BIN)/bdrp-ga | $(BIN)/bdrp-report

install: | $(INSTALLED_TO_RUN)

test: | $(INSTALLED)
	PATH="$(abspath $(BIN)):$$PATH" $(PYTHON) -m pytest $(PYTEST_FLAGS)

lint: | $(INSTALLED) node_modules/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	node_modules/.bin/biome check --error-on-warnings
	node_modules/.bin/tsc --project jsconfig.json

pins:
	uv pip compile pyproject.toml --quiet --extra dev --universal --python-version 3.11 \
	  --no-annotate --custom-compile-command 'make pins' --output-file constraints.txt

clean:
	rm -rf $(VENV) node_modules build dist .mypy_cache .pytest_cache .ruff_cache .import_linter_cache

$(VENV)/installed: pyproject.toml constraints.txt
	@$(PYTHON3) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
	  { echo 'This needs Python 3.11 or later. Name it, as in: make PYTHON3=python3.12' >&2; exit 1; }
	test -x $(VENV)/bin/pip || $(PYTHON3) -m venv $(VENV)
	$(PIP_INSTALL) --editable .
	$(VENV)/bin/python -m compileall -q bdrp_tools
	touch $@

$(VENV)/installed-dev: $(VENV)/installed
	$(PIP_INSTALL) --editable '.[dev]'
	touch $@

node_modules/installed: package.json
	npm install --silent --no-package-lock --ignore-scripts --no-audit --no-fund
	touch $@

include benchmark/bench.mk
include examples/experiments/experiments.mk
include examples/sweep/sweep.mk
