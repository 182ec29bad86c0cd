PYTHON ?= python3
NEWEST ?= python3.14
BIN := .venv/bin
# PyTorch is large, so only the targets that end in -deep install it, in an environment of theirs.
DEEP := .venv-deep/bin
ENVIRONMENTS := .venv .venv-deep .venv-newest
# What pip is asked for. On Linux, PyTorch's CPU build saves several GB. Its site gives the address:
# make run-deep TORCH="torch --index-url ADDRESS"
TORCH ?= torch==2.13.0
UV := $(BIN)/uv --quiet
PYTEST := -m pytest --numprocesses auto --maxprocesses 4
VERSIONED ?= $(addprefix tests/,api base cli data export learning papers prediction project \
	reporting pages/test_choices.py runtime/test_parallel.py experiments/test_write_up.py)

.PHONY: run run-deep test test-slow test-all test-deep test-oldest test-newest lint package \
	findings detector pictures bench bench-deep clean

run:
	$(PYTHON) run.py $(ARGS)

run-deep: .venv-deep/.torch
	SEIZURELAB_VENV=.venv-deep $(PYTHON) run.py $(ARGS)

test:
	$(PYTHON) run.py test $(ARGS)

# Error rates by simulation, whole visits in a browser, and all else that takes over five seconds.
test-slow: .venv/.dev
	$(BIN)/python $(PYTEST) -m "slow and not deep" $(ARGS)

# Every page and tab over every dataset and preset.
test-all: .venv/.dev
	SEIZURELAB_TEST_ALL=1 $(BIN)/python $(PYTEST) --timeout 3600 -m "not deep" $(ARGS)

# The convolutional networks.
test-deep: .venv-deep/.torch .venv-deep/.dev
	$(DEEP)/python $(PYTEST) -m deep $(ARGS)

# The tests that lean most on libraries, with the lowest versions that we allow.
test-oldest: .venv/.dev
	$(UV) venv --clear --python $(BIN)/python .venv-oldest
	$(UV) pip compile --python .venv-oldest --resolution lowest-direct pyproject.toml \
		--extra formats --extra figures --extra cluster --output-file .venv-oldest/lowest.txt
	$(UV) pip install --python .venv-oldest --requirement .venv-oldest/lowest.txt \
		--requirement requirements-dev.txt
	$(BIN)/python -m pip --python .venv-oldest install --quiet --no-deps --ignore-requires-python \
		$$($(BIN)/python -c "import run; print(*run.SZCORE)")
	.venv-oldest/bin/python $(PYTEST) $(VERSIONED) $(ARGS)

test-newest:
	SEIZURELAB_VENV=.venv-newest $(NEWEST) run.py test $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Installs the wheel, the last commit by its git URL, and the checkout as editable.
package: .venv/.dev
	$(BIN)/python -m pytest --timeout 1200 tests/browser/installed.py

# The scores that Overview opens on. test-slow and test-deep check them against a fresh run.
findings: .venv-deep/.torch .venv-deep/.dev
	$(DEEP)/python -m benchmarks.record $(ARGS)

# The ready detector's weights. SAMPLES is the folder of its training sets: see docs/detector.md.
detector: .venv/.dev
	$(BIN)/python -m benchmarks.detector.build "$(SAMPLES)"

# The screenshots in the README and the tutorial. It needs Chromium.
pictures: .venv/.dev
	$(BIN)/python -m tests.browser.tutorial_pictures

# Only `accuracy` needs aeon.
AEON := $(if $(filter accuracy all,$(ARGS)),.venv-bench/.ready)

bench: .venv/.dev $(AEON)
	$(BIN)/python -m benchmarks $(ARGS)

bench-deep: .venv-deep/.torch .venv-deep/.dev $(AEON)
	$(DEEP)/python -m benchmarks $(ARGS)

clean:
	rm -rf .venv .venv-* .mypy_cache .pytest_cache .ruff_cache .import_linter_cache dist

$(ENVIRONMENTS:=/.dev): %/.dev: requirements.txt requirements-dev.txt pyproject.toml
	SEIZURELAB_VENV=$* $(PYTHON) run.py install-tests
	touch $@

# Two runs of pip must not share an environment.
.venv-deep/.dev: | .venv-deep/.torch

.venv-newest/.dev: PYTHON = $(NEWEST)

.venv-deep/.torch:
	$(PYTHON) -m venv .venv-deep
	$(DEEP)/python -m pip install --quiet $(TORCH)
	touch $@

# aeon pins older libraries than we use, so MiniRocket gets an environment of its own.
.venv-bench/.ready:
	$(PYTHON) -m venv .venv-bench
	.venv-bench/bin/python -m pip install --quiet aeon
	touch $@
