PYTHON ?= python3
VENV ?= .venv
# Extra requirements for the environment, such as 'pulp<4'.
PINS ?=

.PHONY: verify test quick lint mutants bench

verify: $(VENV)/.run
	$(VENV)/bin/ticketswap verify

test: $(VENV)/.dev
	$(VENV)/bin/python -m pytest --numprocesses auto --dist worksteal $(ARGS)

# A part of every package's tests, for the inner loop: those that start few processes.
QUICK = solver models verify tests/solver tests/models tests/verify/test_*.py tests/verify/maps \
	tests/verify/judge tests/verify/interchange tests/verify/processes \
	tests/verify/engine/test_promises.py

quick:
	$(MAKE) test ARGS='-m "not slow" $(QUICK)'

lint: $(VENV)/.dev
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	$(VENV)/bin/mypy
	$(VENV)/bin/lint-imports --no-cache

# It fails if any mutant survives.
mutants: $(VENV)/.dev
	$(VENV)/bin/python -m pip install --quiet --disable-pip-version-check --editable '.[mutants]' $(PINS)
	rm -rf mutants
	CI=true $(VENV)/bin/mutmut run
	$(VENV)/bin/python -m tests.survivors

# The benchmark sets PuLP 4, which needs Python 3.12, against PuLP 3, which bundles a baseline's CBC.
bench: NEWER = $(shell .ci/find-python 3.13 3.12 3.14 || echo $(PYTHON))
bench:
	$(MAKE) PYTHON=$(NEWER) VENV=.venv-bench PINS="'pulp<4'" .venv-bench/.run
	-$(MAKE) PYTHON=$(NEWER) VENV=.venv-bench4 PINS="'pulp>=4'" .venv-bench4/.run
	.venv-bench/bin/python -m benchmarks.run $(ARGS)

$(VENV)/bin/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.run: pyproject.toml | $(VENV)/bin/python
	$(VENV)/bin/python -m pip install --quiet --disable-pip-version-check --editable . $(PINS)
	touch $@

$(VENV)/.dev: pyproject.toml | $(VENV)/bin/python
	$(VENV)/bin/python -m pip install --quiet --disable-pip-version-check --editable '.[dev]' $(PINS)
	touch $@
