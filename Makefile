# Needs Python 3.11 or later. Everything else is installed into .tools/ and .venv/, from uv.lock.
PYTHON ?= python3
UV := .tools/bin/uv
BIN := .venv/bin
SYNC := $(UV) sync --quiet --frozen --inexact --no-python-downloads --python .tools/bin/python

.PHONY: run test quick lint docs bench pictures check-install environment

run: $(UV)
	$(SYNC) --no-dev
	$(BIN)/nullsector $(ARGS)

# Each worker takes one core, so its linear algebra must not take more.
test: environment
	$(BIN)/python -m tests.browser.chromium
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile $(ARGS)

# The tests that need no browser, no solver and no running server.
quick: environment
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile \
		--ignore tests/browser --ignore tests/nec --ignore tests/app/web/server $(ARGS)

lint: environment
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

# The manual and the reference, in site/. A warning or a broken link fails it.
docs: environment
	$(BIN)/sphinx-build --quiet --fail-on-warning --fresh-env --doctree-dir site/.doctrees docs site

bench: $(UV)
	$(SYNC) --group bench
	$(BIN)/python -m tests.browser.chromium
	$(BIN)/python -m benchmarks $(ARGS)

pictures: environment
	$(BIN)/python -m tests.browser.chromium
	$(BIN)/python -m tests.pictures $(ARGS)

# Installs a wheel, the last commit and the Dockerfile's steps, and opens each one's dashboard.
check-install: environment
	$(BIN)/python -m tests.browser.chromium
	$(BIN)/python -m tests.installs $(ARGS)

environment: $(UV)
	$(SYNC)

$(UV):
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("nullsector needs Python 3.11 or later: name one, as in  make run PYTHON=python3.12")'
	$(PYTHON) -m venv .tools
	.tools/bin/python -m pip install --quiet --disable-pip-version-check 'uv~=0.13.15'
