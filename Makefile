PYTHON ?= python3
VENV ?= .venv
PEER ?= .venv-brightwind
BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip install --quiet --constraint constraints.txt
# Three at a time, since many tests only wait for a process.
PYTEST := $(BIN)/python -m compileall -q app workers migrations && \
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses 3 --dist loadgroup

.PHONY: demo test test-slow lint up bench constraints

demo: $(VENV)/.product ## Assess the bundled examples and write their reports
	$(BIN)/windsite demo

test: $(VENV)/.test ## The quick loop
	$(PYTEST) -m "not slow" $(ARGS)

test-slow: $(VENV)/.test ## Long validation, browsers and real service processes
	$(PYTEST) -m slow $(ARGS)

lint: $(VENV)/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	@folder=$$(mktemp -d) && trap 'rm -r "$$folder"' EXIT && \
	export WINDSITE_DATABASE_URL="sqlite:///$$folder/check.db" && \
	$(BIN)/alembic upgrade head && $(BIN)/alembic check

up: $(VENV)/.product ## Run Redis, a worker, beat and the web server here, until Ctrl-C
	$(BIN)/python tools/up.py

bench: $(VENV)/.product $(PEER)/.installed ## ARGS may name suites, such as: mast web
	$(BIN)/python -m benchmarks --peer-python $(PEER)/bin/python $(ARGS)

constraints: ## Pin the newest versions that pyproject.toml allows
	$(PYTHON) -m venv --clear .venv-pins
	.venv-pins/bin/python -m pip install --quiet '.[test,lint]'
	.venv-pins/bin/python -m pip freeze --exclude windsite > constraints.txt
	rm -r .venv-pins

$(PEER)/.installed:
	$(PYTHON) -m venv $(PEER)
	$(PEER)/bin/python -m pip install --quiet brightwind==2.7.0
	@touch $@

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Windsite needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.product: pyproject.toml constraints.txt | $(BIN)/python
	$(PIP) --editable '.[farm]'
	@$(BIN)/python -m compileall -q app workers migrations
	@touch $@

$(VENV)/.test: $(VENV)/.product
	$(PIP) --editable '.[test]'
	@touch $@

$(VENV)/.lint: $(VENV)/.test
	$(PIP) --editable '.[lint]'
	@touch $@
