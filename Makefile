PYTHON ?= python3
BIN := .venv/bin
UV := uv==0.13.15
SOURCE := api app deployments flows sql tasks
COMPILE := $(BIN)/uv pip compile --quiet pyproject.toml --universal --python-version 3.11 \
	--no-header --no-annotate

.PHONY: demo test lint wheel-check lock

demo: .venv/.runtime
	$(BIN)/yardload demo

# Kept in the order of their paths, the slow files (desk, flows) start first and none ends alone.
# Those mostly wait for a browser or a server, hence three workers for two cores.
# Threads would only get in each other's way there; DuckDB counts its cores by the Slurm variable.
test: .venv/.dev
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 POLARS_MAX_THREADS=1 SLURM_CPUS_ON_NODE=1 \
		$(BIN)/pytest --numprocesses 3 --dist loadfile --no-loadscope-reorder

# mypy and import-linter find packages by folder name, so they see the checkout through a link
# called yardload.
lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	links=$$(mktemp -d) && ln -s "$(CURDIR)" $$links/yardload && \
		MYPYPATH=$$links $(BIN)/mypy $(SOURCE:%=-p yardload.%) && \
		PYTHONPATH=$$links $(BIN)/lint-imports --no-cache; \
		status=$$?; rm -r $$links; exit $$status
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
