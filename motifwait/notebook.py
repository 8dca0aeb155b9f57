"""How a race shows in a notebook."""

from html import escape
from typing import Any

from motifwait.cells import brief
from motifwait.columns import Table

_MOST_ROWS = 60


def table_html(table: Table) -> str:
    rows = list(zip(*table.values(), strict=True))
    head = "".join(f"<th>{name}</th>" for name in table)
    body = "".join(f"<tr>{''.join(map(_cell, row))}</tr>" for row in rows[:_MOST_ROWS])
    rest = len(rows) - _MOST_ROWS
    more = f"<p>and {rest:,} more rows in <code>.table</code></p>" if rest > 0 else ""
    return f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>{more}"


def _cell(value: Any) -> str:
    if hasattr(value, "free_symbols"):
        from sympy import latex

        return f"<td>${escape(latex(value))}$</td>"
    text = escape(brief(value))
    # MathJax leaves <code> alone, so a name with dollar signs is not taken for a formula.
    return f"<td><code>{text}</code></td>" if isinstance(value, str) else f"<td>{text}</td>"
