"""Imports run one way, in the order of the map in docs/contributing.md."""

import ast
import re

from helpers import ROOT

PACKAGE = ROOT / "motifwait"


def imports():
    """Pairs of a part of the package and a name that it imports."""
    for path in PACKAGE.rglob("*.py"):
        part = path.relative_to(PACKAGE).with_suffix("").parts[0]
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import | ast.ImportFrom) and not part.startswith("__"):
                prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                for alias in node.names:
                    yield part, (prefix + alias.name).removeprefix("motifwait.").split(".")[0]


def test_a_part_imports_only_from_those_above_it_on_the_map():
    rows = re.findall(r"^\| (`.*?`) \|", (ROOT / "docs" / "contributing.md").read_text(), re.M)
    order = re.findall(r"`(\w+)", " ".join(rows))
    assert set(order) == {path.stem for path in PACKAGE.glob("[a-z]*")} - {"py"}
    for part, name in imports():
        assert name not in order[order.index(part) + 1 :], f"{part} imports {name}"


def test_solvers_know_no_files_or_tables_and_readers_no_motifs():
    found = set(imports())
    assert ("solvers", "numpy") in found
    assert not found & {("solvers", name) for name in ("files", "sequences", "pandas", "click")}
    assert not found & {("sequences", "motifs"), ("backgrounds", "motifs")}
