PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PYTEST := $(BIN)/pytest -q -n auto --maxprocesses 4

.PHONY: demo test test-slow test-all lint samples figures reference translations accuracy constants bench

demo: $(VENV)/.package
	$(BIN)/drcli run sample_data/filelist.txt --out results

test: $(VENV)/.tools
	$(PYTEST) -m 'not slow'

test-slow: $(VENV)/.tools
	$(PYTEST) -m slow

test-all: $(VENV)/.tools
	$(PYTEST)

lint: $(VENV)/.tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

samples: $(VENV)/.tools
	$(BIN)/python -m scripts.make_samples
	$(BIN)/python -m scripts.make_figure

figures: $(VENV)/.package
	$(BIN)/python -m scripts.record_figures

reference: $(VENV)/.package
	$(BIN)/python -m scripts.make_reference

translations: $(VENV)/.package
	$(BIN)/python -m scripts.make_translations $(NEW)

accuracy: $(VENV)/.package
	$(BIN)/python -m benchmarks.ladder
	$(BIN)/python -m benchmarks.flawed
	$(BIN)/python -m benchmarks.accuracy
	$(BIN)/python -m benchmarks.annual
	$(BIN)/python -m benchmarks.old_age
	$(BIN)/python -m benchmarks.alarms
	$(BIN)/python -m benchmarks.decades
	$(BIN)/python -m benchmarks.studies
	$(BIN)/python -m benchmarks.registration

constants: $(VENV)/.package
	$(BIN)/python -m benchmarks.fit_fewer_kinds

bench: $(VENV)/.package
	$(BIN)/python -m benchmarks.speed $(SIZES)

$(VENV)/.package: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --editable .
	touch $@

$(VENV)/.tools: $(VENV)/.package
	$(BIN)/pip install --quiet --editable '.[test,lint]'
	touch $@
