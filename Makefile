PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test thorough check install constraints

demo: install
	$(BIN)/windvitals demo demo

# One more process than two cores, since some tests wait for a server, a schedule or the demo.
test: install
	$(BIN)/pytest --numprocesses 3 --dist loadfile --no-loadscope-reorder

thorough: install
	$(BIN)/pytest --numprocesses 2 -m thorough

check: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

install: $(BIN)/uv
	$(BIN)/uv pip install --quiet --python $(BIN)/python --constraints constraints.txt --editable ".[dask,dev]"

# Pins every dependency anew, after a change in pyproject.toml.
constraints: $(BIN)/uv
	$(BIN)/uv export --quiet --all-extras --no-hashes --no-emit-project --no-header --no-annotate --output-file constraints.txt

$(BIN)/uv:
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet uv
