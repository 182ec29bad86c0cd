PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test test-slow test-all lint package bench clean

run: .venv/.run
	$(BIN)/python -m core $(ARGS)

test: .venv/.dev
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 $(ARGS)

# Error rates by simulation, the leak test of the slower presets, and whole visits in a browser.
test-slow: .venv/.dev
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 -m slow $(ARGS)

# Every page and tab over every dataset and preset.
test-all: .venv/.dev
	SEIZURELAB_TEST_ALL=1 $(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 -m "" $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Installs the wheel, and the last commit by its git URL, outside the checkout.
package: .venv/.dev
	$(BIN)/python -m pytest tests/browser/installed.py

bench: .venv/.dev .venv-bench/.ready
	$(BIN)/python -m benchmarks $(ARGS)

clean:
	rm -rf .venv .venv-bench .mypy_cache .pytest_cache .ruff_cache .import_linter_cache dist

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
		"SeizureLab needs Python 3.11 or newer. Name one: make run PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/.run: requirements.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --requirement requirements.txt
	touch $@

.venv/.dev: requirements.txt requirements-dev.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --requirement requirements-dev.txt
	touch $@ .venv/.run

# aeon pins older libraries than we use, so MiniRocket gets an environment of its own.
.venv-bench/.ready:
	$(PYTHON) -m venv .venv-bench
	.venv-bench/bin/python -m pip install --quiet aeon
	touch $@
