# Every target sets up what it needs, from nothing but Python 3.11 or later.
PYTHON ?= $(if $(filter Windows_NT,$(OS)),python,python3)
BIN := .venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
SOURCE := averted api reports workers common store core migrations
NODE_TOOLS := oxlint@1.98.0 prettier@3.6.2 typescript@5.9.3 openapi-typescript@7.13.0
NODE := build/node/node_modules/.bin
PRETTIER := $(NODE)/prettier --log-level warn --print-width 100
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check
COMPILE := $(BIN)/uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate

.PHONY: serve test lint format gallery bench faults installs requirements

serve: .venv/runtime
	$(BIN)/averted serve $(ARGS)

# The tests start many processes, and each would compile the source again where Python keeps no bytecode.
test: .venv/development
	$(BIN)/python -m compileall -q $(SOURCE)
	$(BIN)/python -m pytest -q -n 4 --dist worksteal $(ARGS)

lint: .venv/development build/node/installed
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(PRETTIER) --check api/web
	$(NODE)/oxlint --deny-warnings api/web
	$(BIN)/python -m tests.support.openapi_file build/openapi.json
	$(NODE)/openapi-typescript build/openapi.json -o build/api.d.ts
	$(NODE)/tsc -p api/web/jsconfig.json

format: .venv/development build/node/installed
	$(BIN)/ruff format
	$(PRETTIER) --write api/web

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

build/node/installed: Makefile
	npm install --silent --no-audit --no-fund --prefix build/node $(NODE_TOOLS)
	echo done > $@

.venv/pyvenv.cfg:
	$(PYTHON) -m venv .venv

.venv/runtime: pyproject.toml requirements.txt | .venv/pyvenv.cfg
	$(INSTALL) -r requirements.txt -e .
	echo done > $@

.venv/development: pyproject.toml requirements-dev.txt | .venv/pyvenv.cfg
	$(INSTALL) -c requirements-dev.txt uv
	$(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode -r requirements-dev.txt -e .
	echo done > $@
