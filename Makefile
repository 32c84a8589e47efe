# `make app`, `make demo` and `make test` each set up the virtual environment if it is missing.

PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
INSTALLED := $(VENV)/.installed
NODE_TOOLS := node_modules/.package-lock.json

DRAWINGS := bearing-plate.jpg floor-plan.jpg amplifier.tif
SCORES := minuet.jpg
FLAGS.floor-plan.jpg := --scale 1:100

.PHONY: venv app demo test lint wheel clean

demo: $(addprefix convert-drawing/,$(DRAWINGS)) $(addprefix convert-score/,$(SCORES))
	@echo "The results are in demo/."

venv: $(INSTALLED)

app: $(INSTALLED)
	$(BIN)/unscan app

convert-drawing/%: $(INSTALLED)
	@mkdir -p demo
	$(BIN)/unscan convert samples/$* $(FLAGS.$*) $(foreach to,dxf svg gks,-o demo/$(basename $*).$(to))

convert-score/%: $(INSTALLED)
	@mkdir -p demo
	$(BIN)/unscan convert samples/$* -o demo/$(basename $*).musicxml

test: $(INSTALLED)
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest -n auto --maxprocesses 4 --dist loadfile --durations 10

lint: $(INSTALLED) $(NODE_TOOLS)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo
	npm run --silent lint

wheel: $(INSTALLED)
	$(BIN)/python -m pip wheel --quiet --no-deps --wheel-dir dist .

clean:
	rm -rf build demo dist

# Only for checking the browser code: its types, its style and its accessibility.
$(NODE_TOOLS): package-lock.json
	npm ci --silent

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

$(INSTALLED): pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --editable ".[test]"
	@touch $@
