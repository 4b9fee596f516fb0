PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check

# durable-rules calls a function that Python 3.13 dropped, and GCC 14 refuses to guess at it.
export CPPFLAGS += -DPyEval_CallObject=PyObject_CallObject
# Every worker that a test or a demo starts would otherwise compile all the source again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo demo-plm install test quick lint bench reference lock

demo: install
	$(BIN)/gearproof submit examples/packaging-cell.yaml

demo-plm: install
	$(BIN)/python -m examples.plm.demo

install: .venv/installed

test: .venv/installed-dev
	$(BIN)/pytest -n auto --dist worksteal $(ARGS)

quick: .venv/installed-dev
	$(BIN)/pytest -n auto --dist worksteal tests/catalog tests/rules tests/formats/reading tests/test_docs.py $(ARGS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/gearproof catalog lint

bench: .venv/installed-dev
	$(BIN)/python -m bench $(ARGS)

reference: install
	$(BIN)/gearproof rules reference > docs/reference.md

# Needs uv. Existing pins are kept unless ARGS=--upgrade.
COMPILE := uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate
lock:
	$(COMPILE) pyproject.toml $(ARGS) -o requirements.lock
	$(COMPILE) pyproject.toml $(ARGS) --all-extras -c requirements.lock -o requirements-dev.lock

.venv/installed: requirements.lock pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Gearproof needs Python 3.11 or later: make PYTHON=python3.12")'
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(PIP) -r requirements.lock
	$(PIP) --no-deps --editable .
	touch $@

.venv/installed-dev: requirements-dev.lock .venv/installed
	$(PIP) -r requirements-dev.lock
	touch $@
