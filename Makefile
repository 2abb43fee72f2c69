PYTHON ?= python3
BIN := .venv/bin
# Numba checks no index unless it is told to, so these run a second time with the checks on. The kernel
# cache is named after Numba's switches, which keeps the checked kernels apart from the fast ones.
KERNEL_TESTS := $(addprefix tests/schedport_solvers/local/,bounds_are_checked.py test_engines.py test_program.py)

.PHONY: demo test kernels checked-kernels lint

demo: .venv/installed
	$(BIN)/schedport run examples/workshop.py

test: .venv/installed
	$(BIN)/python -m compileall -q sched_core sched_draw sched_model sched_tables solvers plugins portfolio models
	$(MAKE) --jobs 2 kernels checked-kernels
	$(BIN)/pytest -n auto

# Each of these two keeps one core busy, mostly with compiling, so they run side by side.
kernels: .venv/installed
	$(BIN)/python -m schedport_solvers.local --compile

checked-kernels: .venv/installed
	NUMBA_BOUNDSCHECK=1 $(BIN)/pytest $(KERNEL_TESTS)

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[dev]"
	touch $@
