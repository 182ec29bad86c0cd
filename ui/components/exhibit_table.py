"""A paper's table with our numbers beside its own, and a button to open each row."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
import streamlit as st

from core.base.table_text import as_text, to_csv
from core.base.text import capitalised
from core.evaluation.metrics import METRICS
from core.reporting.exhibits.exhibit import Exhibit, Row
from core.reporting.exhibits.scoring import METRIC_OF
from ui.components.charts import file_stem
from ui.components.tables import download

CONTRADICTION_MARK = "⚠"
# With more columns than this, our numbers go under the paper's, so that they fit the screen.
_MAX_SIDE_BY_SIDE = 16
_ROW_HEIGHT, _MAX_HEIGHT = 26, 560
# In pixels.
_CHARACTER_WIDTH, _PADDING, _NARROW_PAGE = 6.6, 17, 920
# Translucent, so that it suits both themes.
_OUR_TINT = {"background-color": "rgba(131, 120, 234, 0.14)"}

Columns = dict[tuple[str, str], list[str]]


def show_exhibit_table(exhibit: Exhibit, sides: tuple[str, str], can_open: bool) -> Row | None:
    """Returns the row whose button was just pressed. `sides` head the paper's numbers and ours."""
    numbers = {
        (column, sides[side == "ours"]): _texts(cells)
        for (column, side), cells in exhibit.side_by_side().items()
    }
    labels = _labels(exhibit.rows)
    is_stacked = len(numbers) > _MAX_SIDE_BY_SIDE
    columns = _stacked(labels, numbers, sides) if is_stacked else labels | numbers
    lines_per_row, stem = len(sides) if is_stacked else 1, file_stem(exhibit.title)
    styles = [_style(heading, cells, heading in labels) for heading, cells in columns.items()]
    key = f"open row {stem}"
    if can_open and exhibit.rows[0].settings:
        buttons = ["Open", *[""] * (lines_per_row - 1)] * len(exhibit.rows)
        columns = {("", " "): buttons} | columns
        help = "Opens the page, dataset, method and protocol that give our numbers in this row."
        styles.insert(0, st.column_config.ButtonColumn(width=58, pinned=True, help=help, key=key))
    frame = pd.DataFrame(columns)
    if is_stacked:
        frame = frame.droplevel(0, axis="columns")
        ours = frame.index[1::2], frame.columns
    else:
        ours = frame.index, [heading for heading in numbers if heading[1] == sides[1]]
    # Streamlit counts the hidden index as column 0.
    by_position: dict[Any, Any] = dict(enumerate(styles, 1))
    st.container(key="paper-table").dataframe(
        frame.style.set_properties(subset=ours, **_OUR_TINT),
        hide_index=True,
        column_config=by_position,
        row_height=_ROW_HEIGHT,
        height="content" if len(frame) * _ROW_HEIGHT < _MAX_HEIGHT else _MAX_HEIGHT,
        key=f"table-{stem}",
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        download("CSV", lambda: to_csv(exhibit.to_rows()), f"{stem}.csv", type="tertiary")
        if sum(_width(*column) for column in columns.items()) > _NARROW_PAGE:
            st.caption(f"On a narrow screen, scroll right as far as {exhibit.columns[-1]}.")
    click = st.session_state.get(key)
    return exhibit.rows[click["row"] // lines_per_row] if click else None


def _texts(cells: Sequence[object]) -> list[str]:
    return as_text([{"": cell} for cell in cells], missing="–")[""]


def _labels(rows: Sequence[Row]) -> Columns:
    labels = {("", name): cells for name, cells in as_text([row.labels for row in rows]).items()}
    first = next(iter(labels.values()))
    for index, row in enumerate(rows):
        if row.contradiction:
            first[index] += f" {CONTRADICTION_MARK}"
    return labels


def _stacked(labels: Columns, numbers: Columns, sides: tuple[str, str]) -> Columns:
    """Two lines for each row: the paper's, and then ours."""
    n_rows = len(next(iter(labels.values())))
    columns = {name: [t for cell in cells for t in (cell, "")] for name, cells in labels.items()}
    columns["", "From"] = list(sides) * n_rows
    for column in dict.fromkeys(column for column, _ in numbers):
        both = (numbers.get((column, side), ["–"] * n_rows) for side in sides)
        columns["", column] = [cell for pair in zip(*both, strict=True) for cell in pair]
    return columns


def _width(heading: tuple[str, str], cells: list[str]) -> int:
    group, title = heading
    # Two columns share their group's heading.
    longest = max(len(title), len(group) / 2, *map(len, cells))
    return round(_CHARACTER_WIDTH * longest + _PADDING)


def _style(heading: tuple[str, str], cells: list[str], is_label: bool) -> Any:
    group, title = heading
    metric = METRICS.get(METRIC_OF.get(group or title, ""))
    return st.column_config.TextColumn(
        width=_width(heading, cells),
        pinned=is_label,
        alignment="left" if is_label else "right",
        help=f"{capitalised(metric.title)}: {metric.help}" if metric else None,
    )
