"""A table as text: TSV for programs, aligned for a terminal."""

from collections.abc import Iterator

from motifwait.cells import rounded, tsv_cell
from motifwait.columns import Table
from motifwait.errors import shortened

_GAP = "  "


def tsv_lines(table: Table) -> Iterator[str]:
    yield "\t".join(table) + "\n"
    for row in zip(*table.values(), strict=True):
        yield "\t".join(map(tsv_cell, row)) + "\n"


def aligned_lines(table: Table, width: int) -> Iterator[str]:
    """Columns that do not fit the width go on below, under the motifs' names again."""
    columns = {}
    for name, values in table.items():
        is_text = isinstance(values[0], str)
        cells = [name, *(shortened(rounded(x), 40) if is_text else rounded(x) for x in values)]
        size = max(map(len, cells))
        columns[name] = [cell.ljust(size) if is_text else cell.rjust(size) for cell in cells]
    keys = [columns.pop(name) for name in ("record", "motif") if name in columns]
    panels = [list(keys)]
    for column in columns.values():
        used = sum(len(cells[0]) + len(_GAP) for cells in panels[-1])
        if used + len(column[0]) > width and len(panels[-1]) > len(keys):
            panels.append(list(keys))
        panels[-1].append(column)
    for index, panel in enumerate(panels):
        if index:
            yield "\n"
        for row in zip(*panel, strict=True):
            yield _GAP.join(row).rstrip() + "\n"
