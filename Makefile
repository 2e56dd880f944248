PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
export PATH := $(BIN):$(PATH)

.PHONY: book test test-library lab notebooks benchmarks clean

book: .venv/requirements
	$(BIN)/jupyter-book build -W --keep-going .

# Two processes at a time. The build needs only one core, so the library is tested beside it.
# A notebook's cells must stay on one worker.
test: .venv/requirements-test .venv/requirements
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	OMP_NUM_THREADS=1 $(MAKE) -j 2 book test-library
	OMP_NUM_THREADS=1 $(BIN)/pytest -q -n 2 --dist loadfile --nbval tests/book chapters

test-library: .venv/requirements-test
	$(BIN)/pytest -q --ignore tests/book tests fdlib

lab: .venv/requirements
	$(BIN)/jupyter lab chapters

notebooks: .venv/requirements
	FDLIB_STILL=1 $(BIN)/jupyter nbconvert --execute --inplace --coalesce-streams \
		--ExecutePreprocessor.record_timing=False \
		--ExecutePreprocessor.store_widget_state=False chapters/*.ipynb

benchmarks: .venv/requirements-benchmarks book
	$(BIN)/python -m benchmarks

clean:
	rm -rf _build

.venv/%: %.txt requirements.txt pyproject.toml
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install -q -r $<
	touch $@
