"""A table, which is a list of rows, as CSV, TSV, Markdown or LaTeX."""

import csv
import io
import math
import re
from collections.abc import Callable, Mapping, Sequence

from .text import for_latex, for_spreadsheet

Rows = Sequence[Mapping[str, object]]
_MARKUP = re.compile(r"[\\`*_\[\]<>|$~&]")


def columns_of(rows: Rows) -> list[str]:
    return list(dict.fromkeys(column for row in rows for column in row))


def to_csv(rows: Rows, separator: str = ",", columns: Sequence[str] = ()) -> str:
    columns, text = columns or columns_of(rows), io.StringIO()
    writer = csv.writer(text, delimiter=separator, lineterminator="\n")
    writer.writerow(map(for_spreadsheet, columns))
    writer.writerows([for_spreadsheet(_cell(row, column)) for column in columns] for row in rows)
    return text.getvalue()


def events_tsv(events: Rows) -> str:
    """A BIDS events file. `eventType` is the column that SzCORE reads."""
    columns = ("onset", "duration", "eventType", "label", "confidence", "recording")
    return to_csv([{**event, "eventType": "sz"} for event in events], "\t", columns)


def to_markdown(rows: Rows) -> str:
    head, *body = _grid(rows, lambda cell: _MARKUP.sub(r"\\\g<0>", " ".join(str(cell).split())))
    rule = ["---:" if numeric else "---" for numeric in _numeric(rows)]
    return "".join(f"| {' | '.join(line)} |\n" for line in (head, rule, *body))


def to_latex(rows: Rows) -> str:
    """A booktabs table."""
    # The empty group keeps a cell that starts with [ or * from joining the line break before it.
    head, *body = (f"{{}}{' & '.join(line)} \\\\" for line in _grid(rows, for_latex))
    alignment = "".join("r" if numeric else "l" for numeric in _numeric(rows))
    lines = (head, r"\midrule", *body)
    lines = tuple(line if line[2:3] in "[*" else line.removeprefix("{}") for line in lines)
    begin, end = rf"\begin{{tabular}}{{{alignment}}}", r"\end{tabular}"
    return "\n".join((begin, r"\toprule", *lines, r"\bottomrule", end, ""))


def _cell(row: Mapping[str, object], column: str) -> object:
    value = row.get(column)
    return "" if value is None or (isinstance(value, float) and math.isnan(value)) else value


def _numeric(rows: Rows) -> list[bool]:
    return [any(isinstance(r.get(c), int | float) for r in rows) for c in columns_of(rows)]


def _grid(rows: Rows, escape: Callable[[object], str]) -> list[list[str]]:
    columns = columns_of(rows)
    cells: list[Sequence[object]] = [
        columns,
        *([_cell(row, column) for column in columns] for row in rows),
    ]
    return [[escape(c) if isinstance(c, str) else str(c) for c in line] for line in cells]
