"""A table, which is a list of rows, as CSV, TSV, Markdown or LaTeX."""

import csv
import io
import math
import re
import zipfile
from collections.abc import Callable, Mapping, Sequence
from typing import TypeGuard

from .text import Shown, for_latex, for_spreadsheet, readable

Rows = Sequence[Mapping[str, object]]
_MARKUP = re.compile(r"[\\`*_\[\]<>|$~&]")


def columns_of(rows: Rows) -> list[str]:
    return list(dict.fromkeys(column for row in rows for column in row))


def number_forms(cells: Sequence[object]) -> list[str | None]:
    """The format of each float in a column. Those that bring none get equally many decimals."""
    plain = [c for c in cells if _is_figure(c) and not isinstance(c, Shown)]
    shared = next((f".{n}f" for n in range(5) if all(round(v, n) == v for v in plain)), ".4f")
    if any(value and not 1e-3 <= abs(value) < 1e9 for value in plain):
        shared = ".3e"
    return [getattr(c, "form", shared) if _is_figure(c) else None for c in cells]


def as_text(rows: Rows, missing: str = "") -> dict[str, list[str]]:
    """Each column's cells, as every table shows them."""
    found = {}
    for column in columns_of(rows):
        cells = [_cell(row, column) for row in rows]
        found[column] = [
            format(cell, form) if form else str(cell) or missing
            for cell, form in zip(cells, number_forms(cells), strict=True)
        ]
    return found


def numeric_columns(rows: Rows) -> list[bool]:
    return [any(isinstance(r.get(c), int | float) for r in rows) for c in columns_of(rows)]


def to_csv(rows: Rows, separator: str = ",", columns: Sequence[str] = ()) -> str:
    columns, text = columns or columns_of(rows), io.StringIO()
    writer = csv.writer(text, delimiter=separator, lineterminator="\n")
    writer.writerow(map(for_spreadsheet, columns))
    writer.writerows([for_spreadsheet(_cell(row, column)) for column in columns] for row in rows)
    return for_excel(text.getvalue()) if separator == "," else text.getvalue()


def for_excel(text: str) -> str:
    """Excel takes a CSV for UTF-8 only behind a byte order mark. ASCII needs none."""
    return text if text.isascii() else "\ufeff" + text


def to_markdown(rows: Rows, caption: str = "") -> str:
    def escape(cell: str) -> str:
        return _MARKUP.sub(r"\\\g<0>", " ".join(cell.split()))

    head, *body = _grid(rows, escape)
    rule = ["---:" if numeric else "---" for numeric in numeric_columns(rows)]
    table = "".join(f"| {' | '.join(line)} |\n" for line in (head, rule, *body))
    return f"{table}\n{escape(caption)}\n" if caption else table


def to_latex(rows: Rows, caption: str = "") -> str:
    """A booktabs table; with a caption, as a float."""
    # The empty group keeps a cell that starts with [ or * from joining the line break before it.
    head, *body = (f"{{}}{' & '.join(line)} \\\\" for line in _grid(rows, for_latex))
    alignment = "".join("r" if numeric else "l" for numeric in numeric_columns(rows))
    lines = [line if line[2:3] in "[*" else line[2:] for line in (head, *body)]
    lines[1:1] = [r"\midrule"]
    lines = [rf"\begin{{tabular}}{{{alignment}}}", r"\toprule", *lines, r"\bottomrule"]
    lines.append(r"\end{tabular}")
    if caption:
        titled = rf"\caption{{{for_latex(' '.join(caption.split()))}}}"
        lines = [r"\begin{table}", r"\centering", titled, *lines, r"\end{table}"]
    return "\n".join((*lines, ""))


def _cell(row: Mapping[str, object], column: str) -> object:
    value = row.get(column)
    return "" if value is None or (isinstance(value, float) and math.isnan(value)) else value


def _is_figure(cell: object) -> TypeGuard[float]:
    return isinstance(cell, float) and math.isfinite(cell)


def _grid(rows: Rows, escape: Callable[[str], str]) -> list[list[str]]:
    cells = as_text(rows)
    return [[escape(cell) for cell in line] for line in (cells, *zip(*cells.values(), strict=True))]


def to_zip(texts: Mapping[str, str]) -> bytes:
    """Each text as a file, at its relative path."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in texts.items():
            archive.writestr(readable(name), text)
    return buffer.getvalue()
