# Every target sets up what it needs, from nothing but Python 3.11 or later.
PYTHON ?= $(if $(filter Windows_NT,$(OS)),python,python3)
BIN := .venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
SOURCE := averted api reports workers common store core migrations
OXLINT := 1.98.0
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check
COMPILE := $(BIN)/uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate

.PHONY: serve test lint gallery bench faults installs requirements

serve: .venv/runtime
	$(BIN)/averted serve $(ARGS)

# The tests start many processes, and each would compile the source again where Python keeps no bytecode.
test: .venv/development
	$(BIN)/python -m compileall -q $(SOURCE)
	$(BIN)/python -m pytest -q -n 4 --dist worksteal $(ARGS)

lint: .venv/development
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports
	npx --yes oxlint@$(OXLINT) --deny-warnings api/web

gallery: .venv/runtime
	$(BIN)/python -m gallery $(ARGS)

bench: .venv/development
	$(INSTALL) -r benchmarks/requirements.txt
	$(BIN)/python -m benchmarks $(ARGS)

faults: .venv/development
	$(BIN)/python -m pytest -q -s tests/workers/test_faults.py --long -k every_job_ends

installs: .venv/development
	$(BIN)/python -m pytest -q -s tests/deploy/test_install.py --versions lowest
	$(BIN)/python -m pytest -q -s tests/deploy/test_install.py --versions newest

requirements: .venv/development
	$(COMPILE) pyproject.toml -o requirements.txt
	$(COMPILE) pyproject.toml --extra dev -c requirements.txt -o requirements-dev.txt

.venv/pyvenv.cfg:
	$(PYTHON) -m venv .venv

.venv/runtime: pyproject.toml requirements.txt | .venv/pyvenv.cfg
	$(INSTALL) -r requirements.txt -e .
	echo done > $@

.venv/development: pyproject.toml requirements-dev.txt | .venv/pyvenv.cfg
	$(INSTALL) -r requirements-dev.txt -e .
	echo done > $@
