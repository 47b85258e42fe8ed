PYTHON ?= python3
JOBS ?= 2
BIN := .venv/bin
INSTALL ?= $(BIN)/pip install
PYTEST := $(BIN)/pytest -n $(JOBS) --dist loadfile --no-loadscope-reorder
export PATH := $(CURDIR)/$(BIN):$(PATH)

.PHONY: run test install install-extras lint test-extras test-all test-lowest reference graph

run: install
	@$(BIN)/sitegrid run -j $(JOBS)

test: install
	$(PYTEST)

install: .venv/installed

.venv/installed: envs/requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "sitegrid needs Python 3.11 or later. Try: make PYTHON=python3.11")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(INSTALL) --quiet --no-deps -r envs/requirements.txt
	$(INSTALL) --quiet --no-deps -e .
	touch $@

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

install-extras: install
	$(INSTALL) --quiet -r envs/requirements-extras.txt -c envs/requirements.txt

# Gurobi's free licence and a browser. Needs chromium on the PATH.
test-extras: install-extras
	$(BIN)/pytest tests/extras

test-all: install-extras
	$(PYTEST) --durations 15 -o norecursedirs="benchmarks __pycache__"

# The quick tests and one workflow, in an environment of their own with the lowest versions that pyproject.toml allows.
LOWEST ?= .venv-lowest
LOWEST_TESTS ?= tests --ignore tests/workflow --ignore tests/test_manual.py
test-lowest:
	test -x $(LOWEST)/bin/uv || ($(PYTHON) -m venv $(LOWEST) && $(LOWEST)/bin/pip install --quiet uv)
	$(LOWEST)/bin/uv pip install --quiet --python $(LOWEST) --upgrade --resolution lowest-direct -e . "pytest>=8.4"
	PATH="$(abspath $(LOWEST))/bin:$$PATH" $(LOWEST)/bin/pytest -m "not real_data" $(LOWEST_TESTS)
	PATH="$(abspath $(LOWEST))/bin:$$PATH" $(LOWEST)/bin/pytest tests/workflow/test_weather_study.py

reference: install
	$(BIN)/python -m sitegrid.workflow.reference > docs/config.md

# Needs Graphviz.
graph: install
	$(BIN)/snakemake --rulegraph | dot -Tsvg -Gnodesep=0.15 -Granksep=0.3 > docs/rule-graph.svg
