PYTHON ?= python3
BIN := .venv/bin
AIRFLOW_TESTS := -o addopts=--import-mode=importlib -o filterwarnings= tests/airflow_adapter
# These need a browser, a server or another program's engine, or take long.
NOT_QUICK := test_docs.py types export/test_page.py integration/test_engines.py integration/test_packaging.py \
	integration/test_payment_days.py \
	properties/test_every_product.py schedule/test_crontab.py schedule/test_cron_daemon.py server/test_board.py \
	server/test_generated_client.py

.PHONY: demo test lint bench test-airflow test-spark test-lowest coverage markets refresh

demo: .venv/.installed
	@$(BIN)/eurex-sessions status FCEU
	@echo
	@$(BIN)/eurex-sessions agenda FCEU FESX FGBL OGBL FSMI --to P5W

test: .venv/.test
	$(BIN)/pytest -n auto --dist loadfile

lint: .venv/.test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	@# The run above reads product.pyi in place of this file.
	$(BIN)/mypy --follow-imports=silent eurex_sessions/_product/product.py
	$(BIN)/lint-imports --no-cache

bench: .venv/.bench
	$(BIN)/python -m benchmarks $(ONLY)

# Airflow pins much, so it gets an environment of its own.
test-airflow: .venv-airflow/.installed
	.venv-airflow/bin/pytest $(AIRFLOW_TESTS)

test-spark: .venv/.test .venv/.spark
	$(BIN)/pytest -o addopts=--import-mode=importlib -o filterwarnings= tests/spark

test-lowest: .venv-lowest/.installed .venv-airflow-lowest/.installed .venv-airflow-2/.installed
	.venv-lowest/bin/pytest -n auto --dist loadfile $(NOT_QUICK:%=--ignore=tests/%) --ignore-glob='*celery*' -k 'not celery'
	.venv-airflow-lowest/bin/pytest $(AIRFLOW_TESTS) --ignore=tests/airflow_adapter/test_real_scheduler.py
	.venv-airflow-2/bin/pytest -o addopts=--import-mode=importlib -o filterwarnings= tests/airflow_2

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

.venv/.test .venv/.bench .venv/.spark: .venv/.%: .venv/.installed
	$(BIN)/python -m pip install --quiet --group $*
	@touch $@

.venv-airflow/.installed: pyproject.toml
	$(PYTHON) -m venv .venv-airflow
	.venv-airflow/bin/python -m pip install --quiet --editable ".[airflow]" pytest time-machine
	@touch $@

# Celery needs a later click, so only `make test` covers it.
.venv-lowest/.installed: pyproject.toml
	$(PYTHON) -m venv --clear .venv-lowest
	$(PYTHON) tools/lowest_versions.py > .venv-lowest/lowest.txt
	.venv-lowest/bin/python -m pip install --quiet "pip>=25.1"
	.venv-lowest/bin/python -m pip install --quiet -c .venv-lowest/lowest.txt -e ".[apscheduler,server]" --group quick
	@touch $@

# Airflow 3.1.0 does not start with a later structlog.
.venv-airflow-lowest/.installed: pyproject.toml
	$(PYTHON) -m venv --clear .venv-airflow-lowest
	.venv-airflow-lowest/bin/python -m pip install --quiet "pip>=25.1"
	.venv-airflow-lowest/bin/python -m pip install --quiet -e . pytest time-machine "structlog<25.5" \
		$$($(PYTHON) tools/lowest_versions.py | grep airflow)
	@touch $@

# With the pins of Airflow 2.11's own constraints for what we share with it.
.venv-airflow-2/.installed: pyproject.toml
	$(PYTHON) -m venv --clear .venv-airflow-2
	.venv-airflow-2/bin/python -m pip install --quiet -e . pytest "apache-airflow<3" \
		$$($(PYTHON) tools/lowest_versions.py | grep -E 'click|numpy|pandas|pyarrow')
	@touch $@
