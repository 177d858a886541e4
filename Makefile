PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
INSTALLED := .venv/installed
TYPES := build/types
export PATH := $(BIN):$(PATH)

.PHONY: all install quick test thorough check types docs lowest bench

all: $(INSTALLED)
	"$(BIN)/snakemake" --cores all

install: $(INSTALLED)

$(INSTALLED): pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("tsp12 needs Python 3.11 or later: try make PYTHON=python3.11")'
	test -x .venv/bin/pip || $(PYTHON) -m venv .venv
	"$(BIN)/pip" install --quiet --constraint constraints.txt --editable '.[dev,docs]'
	"$(BIN)/python" -m compileall -q tsp12 analysis generators solvers
	touch $@

# A sample of the fast tests from each room. It takes about a minute once the kernels are compiled.
QUICK := test_layers test_api test_convert formats/test_reading formats/test_writing \
	formats/test_refusals generators/test_families solvers/test_contract solvers/test_directed \
	solvers/test_bounds solvers/matching/test_blossom solvers/matching/test_two_matching \
	solvers/halfedge/test_lemmas solvers/search/test_polish solvers/exact/test_proofs \
	certificate/test_certificate runner/planning/test_schema runner/solving/test_evidence \
	analysis/test_statistics analysis/test_numbers cli/test_verify cli/test_generate

quick: $(INSTALLED)
	"$(BIN)/pytest" --quiet --numprocesses auto $(QUICK:%=tests/%.py)

test: $(INSTALLED)
	"$(BIN)/pytest" --numprocesses auto --dist worksteal

# Needs nauty-geng, and about twenty minutes of CPU.
thorough: $(INSTALLED)
	TSP12_THOROUGH=1 "$(BIN)/pytest" --numprocesses auto tests/solvers/approximation/test_theorem.py \
		tests/solvers/matching/triangle_free/test_rounds.py

# Any warning, such as a broken link, is an error.
docs: $(INSTALLED)
	"$(BIN)/sphinx-build" --quiet --fail-on-warning --fresh-env docs build/docs
	@echo "The manual is in build/docs/index.html"

lowest:
	PYTHON=$(PYTHON) tests/workflow/check_lowest.sh

check: types docs
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check .
	"$(BIN)/snakefmt" --check workflow
	"$(BIN)/snakemake" --lint

# DATA, ROADS and clingo are optional: see docs/performance.md.
bench: $(INSTALLED)
	"$(BIN)/pip" install --quiet --constraint constraints.txt --editable '.[peers]'
	"$(BIN)/python" benchmarks/exact.py $(if $(DATA),"$(DATA)")
	"$(BIN)/python" benchmarks/proofs.py $(if $(DATA),"$(DATA)") $(if $(ROADS),--roads "$(ROADS)")
	"$(BIN)/python" benchmarks/ratio.py
	"$(BIN)/python" benchmarks/ablation.py $(if $(DATA),"$(DATA)")
	"$(BIN)/python" benchmarks/fhcp.py $(if $(DATA),"$(DATA)") --only 15-1001/16
	"$(BIN)/python" benchmarks/fhcp.py $(if $(DATA),"$(DATA)") --only 15-1001/16 --solver clingo
	"$(BIN)/python" benchmarks/tours.py $(if $(DATA),"$(DATA)")
	"$(BIN)/python" benchmarks/core.py $(if $(DATA),"$(DATA)")
	"$(BIN)/python" benchmarks/triangles.py $(if $(DATA),"$(DATA)")
	"$(BIN)/python" benchmarks/directed.py
	"$(BIN)/python" benchmarks/startup.py
	"$(BIN)/python" benchmarks/input.py
	"$(BIN)/python" benchmarks/harness.py
	"$(BIN)/python" benchmarks/harness.py smoke default variants full scaling directed threshold

# mypy cannot follow setuptools' package-dir, so it gets the installed layout as links.
types: $(INSTALLED)
	@rm -rf $(TYPES)/tsp12
	@mkdir -p $(TYPES)/tsp12
	@ln -s $(addprefix ../../../,$(filter-out %/__pycache__,$(wildcard tsp12/*)) analysis generators solvers workflow) $(TYPES)/tsp12
	cd $(TYPES) && "$(BIN)/mypy" --config-file ../../pyproject.toml -p tsp12
