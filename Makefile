PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint bench

demo: .venv/installed
	@$(BIN)/motifwait data/lambda.fa --motifs ACG,ATG,AG

test: .venv/installed-dev
	$(BIN)/pytest

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict motifwait
	$(BIN)/snakefmt --check workflows
	$(BIN)/snakemake --lint --snakefile workflows/Snakefile
	$(BIN)/snakemake --lint --snakefile workflows/rules/motifwait.smk

bench: .venv/installed
	$(BIN)/python benchmarks/run.py

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[dev,workflow]'
	@touch $@ .venv/installed
