PYTHON ?= python3
BIN := .venv/bin
AIRFLOW_BIN := .venv-airflow/bin

.PHONY: demo test lint bench test-airflow coverage markets refresh

demo: .venv/.installed
	@$(BIN)/eurex-sessions status FCEU
	@echo
	@$(BIN)/eurex-sessions expiries FCEU

test: .venv/.test
	$(BIN)/pytest -n auto --dist loadfile

lint: .venv/.test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

bench: .venv/.bench
	$(BIN)/python -m benchmarks $(ONLY)

# Airflow pins much, so it gets an environment of its own.
test-airflow: .venv-airflow/.installed
	$(AIRFLOW_BIN)/pytest -o addopts=--import-mode=importlib -o filterwarnings= tests/airflow_adapter

coverage: .venv/.installed
	$(BIN)/python tools/coverage_table.py > docs/coverage.md

markets: .venv/.installed
	$(BIN)/python tools/write_markets.py

refresh: .venv/.installed
	$(BIN)/python tools/refresh_products.py $(DIR)

.venv/.installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet "pip>=25.1"
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

.venv/.test .venv/.bench: .venv/.%: .venv/.installed
	$(BIN)/python -m pip install --quiet --group $*
	@touch $@

.venv-airflow/.installed: pyproject.toml
	$(PYTHON) -m venv .venv-airflow
	$(AIRFLOW_BIN)/python -m pip install --quiet --editable ".[airflow]" pytest time-machine
	@touch $@
