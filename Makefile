PYTHON ?= python3
BIN := .venv/bin
# pip would hide the compiler's progress, so the kernels are compiled in a step of their own.
INSTALL := SCHEDPORT_BUILD_KERNELS=0 $(BIN)/pip install --disable-pip-version-check --editable
# Numba checks no index unless it is told to, so these run a second time with the checks on. The kernel
# cache is named after Numba's switches, which keeps the checked kernels apart from the fast ones.
KERNEL_TESTS := $(addprefix tests/schedport_solvers/local/,bounds_are_checked.py test_engines.py test_program.py)

.PHONY: demo test kernels checked-kernels lint docs

demo: kernels
	$(BIN)/schedport run examples/workshop.py

test: .venv/developing
	$(BIN)/python -m compileall -q sched_core sched_draw sched_model sched_tables solvers plugins portfolio models
	$(MAKE) --jobs 2 kernels checked-kernels
	$(BIN)/pytest -n auto

kernels: .venv/installed
	@echo "Compiling the local search. The first time, this takes a minute or two."
	$(BIN)/python -m schedport_solvers.local --compile

checked-kernels: .venv/developing
	NUMBA_BOUNDSCHECK=1 $(BIN)/pytest $(KERNEL_TESTS)

lint: .venv/developing
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: .venv/developing
	NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs build

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(INSTALL) .
	touch $@

.venv/developing: .venv/installed
	$(INSTALL) ".[dev]" --quiet
	touch $@
