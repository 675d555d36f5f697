PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt

.PHONY: demo test lint messages benchmarks

demo: .venv/product
	$(BIN)/bridgeplan demo $(ARGS)

test: .venv/dev
	$(BIN)/pytest -n auto --maxprocesses 4 --dist loadscope $(ARGS)

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

messages: .venv/dev
	$(BIN)/python locale/catalog.py

benchmarks: .venv/dev
	$(INSTALL) -e '.[bench]'
	$(BIN)/python -m benchmarks $(ARGS)

.venv/product: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit("bridgeplan needs Python 3.11 or later: make PYTHON=python3.11" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv .venv
	$(INSTALL) -e .
	@touch $@

.venv/dev: .venv/product
	$(INSTALL) -e '.[dev]'
	@touch $@
