# Each target sets up the virtual environment that it needs.
PYTHON ?= python3
MODEL ?= examples/gcd.txt
VENV := .venv
BIN := $(VENV)/bin

# Without bytecode, each process that a test starts would compile the whole package.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test lint format install-test clean

run: $(VENV)/.run
	@$(BIN)/riscal-tui "$(MODEL)"

test: $(VENV)/.dev
	$(BIN)/pytest -q -n auto --dist worksteal

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

format: $(VENV)/.dev
	$(BIN)/ruff format .
	$(BIN)/ruff check --fix .

install-test: $(VENV)/.dev
	$(BIN)/python .ci/try_installing.py wheel

clean:
	rm -rf $(VENV) dist .hypothesis .mypy_cache .pytest_cache .ruff_cache

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed: try make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.run: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install -q -e '.[solvers]'
	$(BIN)/python -m compileall -q workbench
	@touch $@

$(VENV)/.dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install -q -e '.[solvers,cluster,dev]'
	$(BIN)/python -m compileall -q -j 0 workbench
	@touch $@ $(VENV)/.run
