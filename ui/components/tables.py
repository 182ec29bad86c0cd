"""Tables on a page, and files to download."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any
from unicodedata import east_asian_width

import streamlit as st

from core.base.table_text import Rows, columns_of, number_forms, to_csv
from core.base.text import Ranged
from core.data.dataset import Dataset
from core.evaluation.metrics import METRICS
from core.reporting.event_tables import RANKING_NOTE
from ui.components.charts import file_stem, show_trace
from ui.components.messages import note

_GROUPED = "Recordings in the same group are not treated as independent."
_COLUMN_HELP = {
    "95% CI low": f"The lower limit of the 95% confidence interval. {_GROUPED}",
    "95% CI high": f"The upper limit of the 95% confidence interval. {_GROUPED}",
    **{metric.heading(): metric.help for metric in METRICS.values()},
    "Penalised event F1 (%)": RANKING_NOTE,
    "AUC, mean of classes": "The mean of each class's AUC against the rest; 0.5 is chance.",
    "Time (s)": "Processor time for feature extraction and training, when first computed.",
    "p": "The probability of a difference at least this large if there is no true difference.",
    "Holm-corrected p": "The p-value after Holm's correction for multiple comparisons.",
    "Mean rank": "The method's rank, averaged over the tasks. 1 is best.",
    "Difference": "In percentage points, averaged over the repeats.",
    "Detectable difference": (
        "The smallest difference that the test detects with 80% power, in percentage points."
    ),
    "z": "The rank-sum statistic. It is positive if the positive class has the larger values.",
    "H": "The Kruskal-Wallis statistic.",
    "Rank-biserial r": (
        "The effect size: ±1 if the classes do not overlap, and 0 if neither tends to be larger."
    ),
    "Effect size ε²": "The proportion of the variance in ranks that the classes explain.",
}

# The columns whose titles begin with these hold names, which often differ only at their ends.
_NAME_COLUMNS = (
    "Method", "Classifier", "Data", "Task", "Feature", "Recording", "File", "Significantly better",
)  # fmt: skip
_MAX_NAME_WIDTH = 800
MAX_ROWS = 2000


def show_table(
    rows: Rows,
    name: str,
    numbers: Rows = (),
    latex: str = "",
    last: Sequence[str] = (),
    **options: Any,
) -> Any:
    """Show a table with download buttons. The CSV holds `numbers`, if given, and else `rows`.

    The columns in `last` are shown on the right, where a wide table runs off the screen.
    """
    name, head = file_stem(name), rows[:MAX_ROWS]
    cells, styles = {}, {}
    for column in columns_of(head):
        cells[column], styles[column] = _column(column, [row.get(column) for row in head])
    shown = st.dataframe(
        cells,
        hide_index=True,
        column_config=styles,
        column_order=sorted(cells, key=lambda column: column in last) if last else None,
        placeholder="–",
        **{"key": f"table-{name}", **options},
    )
    note_if_cut(len(head), len(rows))
    with st.container(horizontal=True):
        download("CSV", lambda: to_csv(numbers or rows), f"{name}.csv", type="tertiary")
        if latex:
            download("LaTeX", lambda: latex, f"{name}.tex", type="tertiary")
    return shown


def note_if_cut(shown: int, total: int) -> None:
    if total > shown:
        note(f"Showing the first {shown:,} of {total:,} rows. The CSV file has all of them.")


def clickable(rows: Rows, max_height: int) -> dict[str, Any]:
    """The options of `show_table` for a table in which one cell can be selected."""
    return {"selection_mode": "single-cell", "height": min(38 + 35 * len(rows), max_height)}


def show_recordings(
    rows: Mapping[int, Mapping[str, object]], name: str, dataset: Dataset | None
) -> int:
    """Show recordings beside the trace of the selected one, and return that recording's index."""
    indices, (left, right) = list(rows), st.columns([4, 5])
    listed = list(rows.values())
    with left:
        shown = show_table(listed, name, on_select="rerun", **clickable(listed, 320))
    chosen = indices[next((row for row, _ in shown.selection.cells if row < len(rows)), 0)]
    if dataset:
        with right:
            show_trace(dataset, chosen)
    return chosen


def download(label: str, make: Callable[[], str | bytes], file: str, **options: Any) -> None:
    """A download button. `make` is called only when it is pressed."""
    options = {"icon": ":material/download:", "key": f"download-{file}", **options}
    st.download_button(label, make, file, "application/octet-stream", on_click="ignore", **options)


def _column(title: str, cells: list[Any]) -> tuple[list[Any], Any]:
    """A column's cells and style. Numbers with one format stay numeric, to sort correctly."""
    forms, help = number_forms(cells), _COLUMN_HELP.get(title)
    if len(used := set(forms) - {None}) > 1:
        texts = [form and format(cell, form) for cell, form in zip(cells, forms, strict=True)]
        return texts, st.column_config.Column(help=help, alignment="right")
    if used:
        return cells, st.column_config.NumberColumn(format=f"%{used.pop()}", help=help)
    if any(isinstance(cell, Ranged) for cell in cells):
        return [cell and str(cell) for cell in cells], st.column_config.Column(
            help=help, alignment="right"
        )
    if title.startswith(_NAME_COLUMNS):
        # Streamlit measures only a sample of the rows, once, and stops at 500 pixels.
        width = max(_text_width(text) for text in {title, *map(str, cells)})
        return cells, st.column_config.Column(help=help, width=min(width + 24, _MAX_NAME_WIDTH))
    return cells, st.column_config.Column(help=help)


def _text_width(text: str) -> int:
    """An estimate in pixels, which errs on the wide side."""

    def width(character: str) -> float:
        if east_asian_width(character) in ("W", "F") or character in "mwMW":
            return 13
        if character in " .,:;()-fijlrt":
            return 3.9
        return 8.4 if character.isupper() else 7.0

    return round(sum(map(width, text)))
