"""The manual's commands and code are run, and must print what the manual shows."""

import doctest
import os
import pty
import re
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

import motifwait as mw
from helpers import LAMBDA, ROOT, columns
from motifwait.cli import main

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


def pages_with(language):
    pages = [page for page in PAGES if blocks(page, language)]
    assert pages
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


def on_terminal(line):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    settings = os.environ | {"PATH": path, "COLUMNS": "125", "LC_ALL": "C.UTF-8"}
    screen, terminal = pty.openpty()
    shown = b""
    with subprocess.Popen(line, shell=True, stdout=terminal, stderr=terminal, env=settings):
        os.close(terminal)
        with suppress(OSError):  # Linux's way to say that the terminal has closed
            while more := os.read(screen, 4096):
                shown += more
    os.close(screen)
    return shown.decode().replace("\r\n", "\n")


@pytest.fixture
def clone(tmp_path, monkeypatch):
    for folder in ("data", "workflows", "docs"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pages_with("console")
def test_commands(page, clone):
    for block in blocks(page, "console"):
        for line, shown in re.findall(r"^\$ (.*)\n((?:[^$].*\n|\n)*)", block, re.MULTILINE):
            assert on_terminal(line).split() == shown.split(), line


@pages_with("pycon")
def test_code(page, clone):
    code = "\n".join(blocks(page, "pycon"))
    examples = doctest.DocTestParser().get_doctest(code, {}, page.name, str(page), 0)
    result = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(examples)
    assert result.attempted
    assert not result.failed


def test_the_notebook():
    notebook = nbformat.read(DOCS / "example.ipynb", as_version=4)
    NotebookClient(notebook, timeout=120, resources={"metadata": {"path": DOCS}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    kinds = {kind for output in outputs for kind in output.get("data", {})}
    assert kinds >= {"text/html", "image/png", "text/latex"}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text().lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", text).replace(" ", "-") for text in headings]


def test_every_option_column_and_file_is_in_the_reference(cli, tmp_path):
    cli(LAMBDA, "-m", "ACG,AG", "--within", 9, "--observed", "--per-record", "--outdir", "out")
    names = {name for option in main.params for name in option.opts if name.startswith("-")}
    for path in (tmp_path / "out").iterdir():
        names.add(path.name)
        if path.suffix == ".tsv":
            names.update(name.removesuffix("_se") for name in columns(path.read_text()))
    assert names <= set(re.findall(r"`([^`]+)`", (DOCS / "reference.md").read_text()))


def test_every_public_name_is_in_the_python_page():
    names = set(mw.__all__) - {"__version__"}
    for public in (mw.Background, mw.MotifSet, mw.Race):
        names.update(name for name in vars(public) if not name.startswith("_"))
    assert names <= set(re.findall(r"\w+", (DOCS / "python.md").read_text()))
