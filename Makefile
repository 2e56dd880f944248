PYTHON ?= python3
PORT ?= 8000
BIN := $(CURDIR)/.venv/bin
export PATH := $(BIN):$(PATH)

.PHONY: students key book serve test lint runtime test-library lab notebooks benchmarks clean

book: .venv/requirements
	$(BIN)/jupyter-book build -W --keep-going .

# Python in the page needs a server. This one answers only this machine.
serve: book
	$(BIN)/python -m http.server --bind 127.0.0.1 --directory _build/html $(PORT)

# The build needs only one core, so the library is tested beside it.
# A notebook's cells must stay on one worker.
test: lint runtime
	OMP_NUM_THREADS=1 FDLIB_RUNTIME=.runtime $(MAKE) -j 2 book test-library
	OMP_NUM_THREADS=1 $(BIN)/pytest -q -n 2 --dist loadfile --nbval tests/website chapters

lint: .venv/requirements-test .venv/requirements
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/python -m website.libraries
	node_modules/.bin/biome ci --error-on-warnings
	node_modules/.bin/tsc

# Pyodide's packages for the tests. Once they are there, a build bundles them.
runtime: .venv/requirements-test .venv/requirements
	$(BIN)/python -m tests.website.runtime

test-library: .venv/requirements-test
	OMP_NUM_THREADS=1 $(BIN)/pytest -q -n 2 --dist loadfile --ignore tests/website tests fdlib

students: .venv/requirements
	$(BIN)/python -m teaching students

key: .venv/requirements
	$(BIN)/python -m teaching key $(SEEDS)

lab: .venv/requirements-lab
	$(BIN)/jupyter lab chapters

# Printed output is joined in a second pass, because nbconvert would join it before executing.
notebooks: .venv/requirements
	FDLIB_STILL=1 $(BIN)/jupyter nbconvert --execute --inplace \
		--ExecutePreprocessor.record_timing=False \
		--ExecutePreprocessor.store_widget_state=False chapters/*.ipynb
	$(BIN)/jupyter nbconvert --to notebook --inplace --coalesce-streams chapters/*.ipynb

benchmarks: .venv/requirements-benchmarks runtime
	$(MAKE) book
	$(BIN)/python -m benchmarks

clean:
	rm -rf _build

.venv/%: %.txt requirements.txt requirements-lab.txt pyproject.toml
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install -q -r $<
	touch $@
