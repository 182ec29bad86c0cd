"""A table as a LaTeX float that fits the page. It needs the packages booktabs and array."""

import itertools
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from ..base.table_text import as_text, columns_of, is_best, numeric_columns
from ..base.text import Ranged, Shown, capitalised, for_latex
from ..reporting.section import CaptionedTable, sentences
from .table_layout import (
    SMALL,
    SMALLER,
    Column,
    FontSize,
    column_blocks,
    fits_unwrapped,
    fitted_widths,
    line_count,
    word_parts,
)

_LOW, _HIGH = "95% CI low", "95% CI high"
# In second place, these columns identify a row together with the first.
_SECOND_KEYS = ("Method B", "Against", "Method", "Tested on")
_MIN_BODY_LINES = 20
_ABBREVIATIONS = {"sensitivity": "sens.", "specificity": "spec.", "precision": "prec."}


@dataclass(frozen=True)
class _Row:
    cells: Mapping[str, object]
    texts: Mapping[str, str]
    # The subheading that it comes under, if any.
    group: str


def latex_table(table: CaptionedTable) -> str:
    """The table as one float, with long text wrapped and with notes below it.

    Only a table that still cannot fit a page is continued in further floats, under one number.
    A document that lists the warnings elsewhere may define `\\tablewarnings` to say so.
    """
    rows, columns = _printed(table)
    caption = table.title or table.caption_with_bold
    note = sentences(table.caption_with_bold if table.title else "", table.context)
    if _LOW in columns_of(table.rows):
        note = sentences(note, "Brackets give the 95% CI.")
    if not fits_unwrapped(columns, SMALLER):
        columns, meanings = _abbreviated(columns)
        note = sentences(note, meanings)
    caption_lines = line_count(caption, SMALL.line_width) + 1
    note_lines = line_count(sentences(note, table.warnings_text), SMALLER.line_width)

    def fits_with_notes(block: Sequence[Column], page: list[_Row], size: FontSize) -> bool:
        return caption_lines + _height(block, page, size) + note_lines <= size.page_lines

    fits_small = fits_unwrapped(columns, SMALL) and fits_with_notes(columns, rows, SMALL)
    size = SMALL if fits_small else SMALLER
    n_keys = 2 if len(columns) > 2 and columns[1].key in _SECOND_KEYS else 1
    parts = [
        (block, page)
        for block in column_blocks(columns, n_keys)
        for page in _pages(block, rows, size, max(size.page_lines - caption_lines, _MIN_BODY_LINES))
    ]
    style = rf"\centering{size.command}\setlength{{\tabcolsep}}{{4pt}}"
    headings = [rf"\caption{{{_escaped(caption)}}}\label{{tab:{table.name}}}"]
    headings += [r"\addtocounter{table}{-1}\caption{Continued.}"] * (len(parts) - 1)
    floats = [
        [heading, style, *_tabular(block, page, size)]
        for heading, (block, page) in zip(headings, parts, strict=True)
    ]
    notes = _notes(note, table.warnings_text)
    # Long notes move to a float of their own, so that they never divide the rows.
    if notes and not fits_with_notes(*parts[-1], size):
        floats.append([rf"\footnotesize Notes to Table~\ref{{tab:{table.name}}}."])
    floats[-1] += notes
    return "".join("\n".join((r"\begin{table}", *body, "\\end{table}\n")) for body in floats)


def _abbreviated(columns: list[Column]) -> tuple[list[Column], str]:
    """The columns with the longest words of their headings shortened, and a note that says so."""
    shortened, used = [], {}
    for column in columns:
        heading = column.heading
        for word, abbreviation in _ABBREVIATIONS.items():
            if column.is_numeric and word in heading.lower():
                heading = heading.replace(word, abbreviation)
                heading = heading.replace(word.capitalize(), abbreviation.capitalize())
                used[abbreviation] = word
        shortened.append(replace(column, heading=heading))
    meanings = "; ".join(f"{abbreviation}, {word}" for abbreviation, word in used.items())
    return shortened, f"{capitalised(meanings)}." if used else ""


def _printed(table: CaptionedTable) -> tuple[list[_Row], list[Column]]:
    left_out = *table.not_in_print, table.grouped_by
    headings = [heading for heading in columns_of(table.rows) if heading not in left_out]
    cells = [_with_joined_interval(row, headings) for row in table.rows]
    texts = as_text(cells, "–")
    for heading, column in texts.items():
        for index, row in enumerate(cells):
            # A dash stands for a missing value, and an empty string for none that applies.
            if row[heading] == "":
                column[index] = ""
            elif _is_tiny_p_value(heading, row[heading]):
                column[index] = "<0.001"
    rows = [
        _Row(row, {h: texts[h][index] for h in texts}, str(source.get(table.grouped_by, "")))
        for index, (row, source) in enumerate(zip(cells, table.rows, strict=True))
    ]
    columns = [
        Column(
            heading,
            heading,
            texts[heading],
            is_numeric,
            any(is_best(row[heading]) for row in cells),
        )
        for heading, is_numeric in zip(texts, numeric_columns(cells), strict=True)
    ]
    return rows, columns


def _is_tiny_p_value(heading: str, cell: object) -> bool:
    return heading.split()[-1:] == ["p"] and isinstance(cell, float) and cell < 0.001


def _with_joined_interval(row: Mapping[str, object], headings: list[str]) -> dict[str, object]:
    """The two ends of a confidence interval move into the cell of the value before them."""
    cells = {heading: row.get(heading) for heading in headings}
    if _LOW in cells:
        estimate = headings[headings.index(_LOW) - 1]
        value, ends = cells[estimate], (cells.pop(_LOW), cells.pop(_HIGH))
        if isinstance(value, Shown) and None not in ends:
            cells[estimate] = Ranged.of(value, *ends)
    return cells


def _pages(
    columns: Sequence[Column], rows: list[_Row], size: FontSize, max_lines: int
) -> Iterator[list[_Row]]:
    """The rows in runs that are each at most `max_lines` high."""
    page: list[_Row] = []
    for row in rows:
        if page and _height(columns, [*page, row], size) > max_lines:
            yield page
            page = []
        page.append(row)
    yield page


def _height(columns: Sequence[Column], rows: Sequence[_Row], size: FontSize) -> float:
    """About how many lines the headings, the subheadings and these rows take."""
    widths = list(zip(columns, fitted_widths(columns, size), strict=True))
    lines: float = max(line_count(column.heading, width) for column, width in widths)
    for group, members in itertools.groupby(rows, lambda row: row.group):
        if group:
            lines += line_count(group, size.line_width) + 0.5
        for row in members:
            lines += max(line_count(row.texts[column.key], width) for column, width in widths)
    return lines


def _tabular(columns: Sequence[Column], rows: list[_Row], size: FontSize) -> list[str]:
    widths = fitted_widths(columns, size)
    formats = "".join(map(_column_format, columns, widths))
    headings = [_escaped(column.heading) for column in columns]
    lines = [
        rf"\begin{{tabular}}{{@{{}}{formats}@{{}}}}",
        r"\toprule",
        _line(headings),
        r"\midrule",
    ]
    for index, row in enumerate(rows):
        if row.group and (index == 0 or row.group != rows[index - 1].group):
            if index:
                lines.append(r"\addlinespace")
            lines.append(_subheading(row.group, len(columns), sum(widths)))
        lines.append(_line([_cell(row, column) for column in columns]))
    return [*lines, r"\bottomrule", r"\end{tabular}"]


def _column_format(column: Column, width: float) -> str:
    if width >= column.widths[0]:
        return "r" if column.is_numeric else "l"
    alignment = r"\raggedleft" if column.is_numeric else r"\raggedright"
    return rf">{{{alignment}\arraybackslash}}{_paragraph_column(width)}"


def _paragraph_column(width: float) -> str:
    return f"p{{{width:.2f}em}}"


def _subheading(text: str, n_columns: int, width: float) -> str:
    form = "l" if line_count(text, width) == 1 else _paragraph_column(width)
    return rf"\multicolumn{{{n_columns}}}{{@{{}}{form}@{{}}}}{{\textit{{{_escaped(text)}}}}} \\"


def _cell(row: _Row, column: Column) -> str:
    value, text = row.cells[column.key], _escaped(row.texts[column.key])
    if isinstance(value, float | Ranged):
        # An interval stays on one line, and a minus sign is not a hyphen.
        text = re.sub(r"-(?=\d)", "$-$", text.replace(", ", ",~"))
    return rf"\textbf{{{text}}}" if is_best(value) else text


def _line(cells: list[str]) -> str:
    # LaTeX would read a leading [ or * as an option of the line break before it.
    guard = "{}" if cells[0].startswith(("[", "*")) else ""
    return f"{guard}{' & '.join(cells)} \\\\"


def _notes(note: str, warnings: str) -> list[str]:
    if not (note or warnings):
        return []
    lines = [r"\par\smallskip\footnotesize\raggedright{}" + _escaped(note)]
    if warnings:
        lines.append(r"\providecommand{\tablewarnings}[1]{#1}%")
        lines.append(rf"\tablewarnings{{{for_latex(' '.join(warnings.split()))}}}")
    return [*lines, r"\par"]


def _escaped(text: str) -> str:
    words = (r"\allowbreak{}".join(map(for_latex, word_parts(word))) for word in text.split())
    # A number stays on one line with its unit.
    return re.sub(r"(?<=\d) (?=(h|s|Hz)\b)", "~", " ".join(words))
