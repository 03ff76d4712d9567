PYTHON ?= python3
BIN := .venv/bin
UV := uv==0.13.15
SOURCE := api app deployments flows sql tasks
COMPILE := $(BIN)/uv pip compile --quiet pyproject.toml --universal --python-version 3.11 \
	--no-header --no-annotate
# Threads would only get in the test workers' way; DuckDB counts its cores by the Slurm variable.
ONE_THREAD := OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 POLARS_MAX_THREADS=1 SLURM_CPUS_ON_NODE=1
# DuckDB spends a fifth of a small night in glibc's malloc, so the tests use jemalloc if it is there.
JEMALLOC := $(firstword $(wildcard /usr/lib/*/libjemalloc.so.2 /usr/lib*/libjemalloc.so.2))
PYTEST := $(ONE_THREAD) $(if $(JEMALLOC),LD_PRELOAD=$(JEMALLOC)) \
	$(BIN)/pytest --dist loadfile --no-loadscope-reorder
# The readers, the engine, the outlook and the declarations.
QUICK_TESTS := tests/sql $(wildcard tests/tasks/test_*.py) \
	$(addprefix tests/tasks/,allocation common ingest onboarding outlook)

.PHONY: demo quick test lint lint-python lint-sql wheel-check lock

demo: .venv/.runtime
	$(BIN)/yardload demo

# Some tests mostly wait for a browser or a server, hence three workers for two cores.
test: .venv/.dev
	$(PYTEST) --numprocesses 3

quick: .venv/.dev
	$(PYTEST) --numprocesses 2 $(QUICK_TESTS)

lint: lint-python lint-sql

# mypy and import-linter find packages by folder name, so they see the checkout through a link
# called yardload.
lint-python: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	links=$$(mktemp -d) && ln -s "$(CURDIR)" $$links/yardload && \
		MYPYPATH=$$links $(BIN)/mypy $(SOURCE:%=-p yardload.%) && \
		PYTHONPATH=$$links $(BIN)/lint-imports --no-cache; \
		status=$$?; rm -r $$links; exit $$status

lint-sql: .venv/.dev
	$(BIN)/sqlfluff lint sql

wheel-check: .venv/.dev
	bash .ci/wheel-check

lock: $(BIN)/uv
	$(COMPILE) -o requirements.lock
	$(COMPILE) --extra dev --extra dask --extra postgresql -c requirements.lock -o requirements-dev.lock

$(BIN)/uv:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Yardload needs Python 3.11+")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet $(UV)

.venv/.runtime: requirements.lock pyproject.toml | $(BIN)/uv
	$(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode -r $< -e .
	touch $@

.venv/.dev: requirements-dev.lock pyproject.toml | $(BIN)/uv
	$(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode -r $< -e .
	touch $@ .venv/.runtime
