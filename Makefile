# Each target sets up .venv first. PYTHON chooses the interpreter; ARGS go to the command.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test test-fast test-lowest lint bench papers browser

run: .venv/.run-installed
	$(BIN)/starsite $(ARGS)

test: .venv/.dev-installed browser
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile $(ARGS)

test-fast: .venv/.dev-installed
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile --ignore tests/browser -m "not slow" $(ARGS)

# The oldest libraries that requirements.txt allows: the quick tests, and one page in a browser.
test-lowest: .venv-lowest/.installed
	.venv-lowest/bin/pytest --numprocesses auto --maxprocesses 4 --dist loadfile -m "not slow" \
		$(filter-out tests/browser tests/__pycache__,$(wildcard tests/*)) tests/browser/test_rules.py $(ARGS)

bench: .venv/.bench-installed
	$(BIN)/python -m benchmarks $(ARGS)

papers: .venv/.run-installed
	$(BIN)/python -m starsite.planning.papers.experiments

lint: .venv/.dev-installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Failing to get a browser is not fatal here: the browser tests then say why they cannot run.
browser: .venv/.dev-installed
	@command -v chromium >/dev/null || $(BIN)/playwright install chromium || echo "Chromium could not be installed."

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/.run-installed: pyproject.toml requirements.txt | $(BIN)/pip
	$(BIN)/pip install --editable .
	touch $@

.venv/.dev-installed: pyproject.toml requirements.txt | $(BIN)/pip
	$(BIN)/pip install --editable ".[dev]"
	touch $@ .venv/.run-installed

.venv/.bench-installed: pyproject.toml requirements.txt | $(BIN)/pip
	$(BIN)/pip install --editable ".[bench]"
	touch $@

.venv-lowest/.installed: pyproject.toml requirements.txt
	$(PYTHON) -m venv .venv-lowest
	sed -E 's/,<.*//; s/>=/==/' requirements.txt > .venv-lowest/lowest.txt
	.venv-lowest/bin/pip install --constraint .venv-lowest/lowest.txt --editable ".[test]"
	touch $@
