PYTHON ?= python3
JOBS ?= 2
BIN := .venv/bin
export PATH := $(CURDIR)/$(BIN):$(PATH)

.PHONY: run test install lint test-extras reference

run: install
	$(BIN)/snakemake -j $(JOBS)

test: install
	$(BIN)/pytest -n $(JOBS) --dist loadfile

install: .venv/installed

.venv/installed: envs/requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "sitegrid needs Python 3.11 or later. Try: make PYTHON=python3.11")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --no-deps -r envs/requirements.txt
	$(BIN)/pip install --quiet --no-deps -e .
	touch $@

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# Gurobi's free licence and a browser. Needs chromium on the PATH.
test-extras: install
	$(BIN)/pip install --quiet -r envs/requirements-extras.txt -c envs/requirements.txt
	$(BIN)/pytest tests/extras

reference: install
	$(BIN)/python -m sitegrid.config.reference > docs/config.md
