"""The sample sheet: a table with the columns `sample` and `path`."""

import csv
import io
import os
import re
from collections.abc import Sequence
from typing import NamedTuple
from urllib.parse import quote

from motifwait.errors import FileError, Notes
from motifwait.files.reading import read_text

_LONGEST_FILE_NAME = 200


class Sample(NamedTuple):
    name: str
    path: str


def read_sheet(sheet: str, other_folders: Sequence[str] = ()) -> dict[str, Sample]:
    """The samples in order, each under a form of its name that is safe as a file name.

    A relative path is looked for beside the sheet, and then in the other folders.
    """
    rows, names, paths = _table(read_text(sheet, Notes()), sheet)
    folders = [os.path.dirname(os.path.abspath(sheet)), *other_folders]
    samples: dict[str, Sample] = {}
    for line, cells in rows:
        name, path = (cells[column] if column < len(cells) else "" for column in (names, paths))
        if not name or not path:
            raise FileError(sheet, f"this row has no {'path' if name else 'sample'}", line)
        key = quote(name, safe="").replace("%", "+")
        key = "+2E" + key[1:] if key.startswith(".") else key
        if key in samples:
            raise FileError(sheet, f"the sample {name!r} is listed twice; rename one", line)
        if len(key) > _LONGEST_FILE_NAME:
            raise FileError(sheet, "this sample's name is too long for a file; shorten it", line)
        places = [os.path.join(folder, os.path.expanduser(path)) for folder in folders]
        samples[key] = Sample(name, next(filter(os.path.exists, places), places[0]))
    if not samples:
        raise FileError(sheet, "it lists no samples")
    return samples


def _table(text: str, sheet: str) -> tuple[list[tuple[int, list[str]]], int, int]:
    """The filled rows below the header with their line numbers, and the two columns."""
    for separator in "\t,;| ":
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
        try:
            rows = [(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
        except csv.Error:
            continue
        for index, (_, cells) in enumerate(rows):
            titles = [cell.lower().lstrip("# ") for cell in cells]
            if "sample" in titles and "path" in titles:
                below = [row for row in rows[index + 1 :] if _is_sample(*row, len(titles), sheet)]
                return below, titles.index("sample"), titles.index("path")
    raise FileError(sheet, "no header row names the columns 'sample' and 'path'")


def _is_sample(line: int, cells: list[str], width: int, sheet: str) -> bool:
    if not any(cells):
        return False
    if cells[0].startswith("#"):
        # "#7" may be a name, and a sample must not go missing unseen.
        if re.match(r"#\d", cells[0]) and any(cells[1:]):
            raise FileError(sheet, "a comment or a sample? Remove the '#', or add a space", line)
        return False
    if any(cells[width:]):
        raise FileError(sheet, "this row has more cells than the header", line)
    return True
