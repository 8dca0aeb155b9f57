"""Joining the genomes' tables."""

import traceback
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, redirect_stderr

from motifwait.cells import tsv_cell
from motifwait.errors import FileError
from motifwait.files.writing import Outputs


def gather(names: Sequence[str], tables: Sequence[str], target: str) -> None:
    """One table with a leading `sample` column. Rows are copied as text, so no digit changes."""
    with Outputs() as outputs:
        outputs.write(target, _lines(names, tables))


def _lines(names: Sequence[str], tables: Sequence[str]) -> Iterator[str]:
    first_header = None
    for name, path in zip(names, tables, strict=True):
        with open(path, encoding="utf-8") as table:
            header = table.readline()
            if first_header is None:
                first_header = header
                yield f"sample\t{header}"
            elif header != first_header:
                raise FileError(path, "its columns differ from the others'; delete it and rerun")
            yield from (f"{tsv_cell(name)}\t{row}" for row in table)


@contextmanager
def logged(path: str) -> Iterator[None]:
    """Send warnings and any failure to a job's log."""
    with open(path, "w", encoding="utf-8") as log, redirect_stderr(log):
        try:
            yield
        except Exception:
            traceback.print_exc()
            raise
