"""How results appear. Every name that reaches Markdown passes through here as plain text."""

import logging
import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

# Plotly takes pandas from `sys.modules`, and fails while another thread is half through loading it.
import pandas  # noqa: F401
import plotly.graph_objects as go
import streamlit as st

from core.data.dataset import Dataset
from core.errors import InputError, MissingOptionError
from core.evaluation.result import Result
from core.exports import Rows, columns_of, to_csv
from core.figures.signals import recording_trace
from core.text import for_markdown, plural

from .cached import drawn
from .study import OpenStudy
from .visitor import visitor
from .widgets import look_at
from .wording import for_page
from .work import Pending

UNEXPECTED = "Something went wrong in SeizureLab itself."
_MOST_ROWS = 2000
_P_VALUES = ("p", "p, Holm")
_JARGON = {
    "95% from": "The low end of the 95% interval, which counts whole groups.",
    "95% to": "The high end of the 95% interval, which counts whole groups.",
    "AUC": "How often a positive outscores a negative; 0.5 is chance.",
    "AUC, mean of classes": "The mean of each class's AUC against the rest; 0.5 is chance.",
    "Sensitivity (%)": "The share of the positive class that is found.",
    "Specificity (%)": "The share of the other classes that is cleared.",
    "Time (s)": "Processor time for its features and fits, when first computed.",
    "p": "How often chance alone would give a difference this large.",
    "p, Holm": "p, corrected for making all the comparisons in this table.",
    "z": "The rank-sum statistic. Above 0, the positive class has the larger values.",
    "H": "The Kruskal-Wallis statistic.",
    "Rank-biserial r": "The effect size: ±1 where the classes do not overlap, 0 where they mix.",
    "Effect size ε²": "The share of the variance in ranks that the classes explain.",
}


@contextmanager
def guard() -> Iterator[None]:
    """Whatever stops the work inside, the page shows a sentence with a way forward."""
    try:
        yield
    except Pending:
        pass
    except InputError as error:
        st.warning(for_page(error), icon=":material/info:")
        if isinstance(error, MissingOptionError):
            look_at("tab Data", "Your own data")
            st.page_link("pages/data.py", label="Say how to read it", icon=":material/upload:")
    except Exception:
        logging.getLogger("seizurelab").exception("A page failed")
        st.error(f"{UNEXPECTED} Try other settings; the details are in the server's log.")


def tabs(name: str, study: OpenStudy, views: Mapping[str, Callable[[OpenStudy], None]]) -> None:
    """Only the open tab runs."""
    key, titles = f"view tab {name}", list(views)
    wanted = visitor().views.get(key)
    wanted = wanted if wanted in titles else titles[0]
    if st.session_state.get(key) != wanted:
        st.session_state[key] = wanted
    opened = st.tabs(
        titles, key=key, on_change=lambda: look_at(f"tab {name}", st.session_state[key])
    )
    with opened[titles.index(wanted)], guard():
        views[wanted](study)


def lead(sentence: str, help: str | None = None) -> None:
    """The result, in one plain sentence."""
    st.markdown(f"##### {for_markdown(sentence)}", help=help, anchors=False)


def note(sentence: str) -> None:
    st.caption(for_page(sentence))


def bullets(sentences: Sequence[str]) -> None:
    st.markdown("\n".join(f"- {for_page(sentence)}" for sentence in sentences))


def cautions(sentences: Sequence[str]) -> None:
    if sentences:
        with st.expander(f"{plural(len(sentences), 'thing')} to know", icon=":material/info:"):
            bullets(sentences)


def result_warnings(result: Result) -> None:
    urgent_warnings(result)
    other_warnings(result)


def urgent_warnings(result: Result) -> None:
    """What may spoil this very score stands open."""
    for notice in result.warnings:
        if notice.level == "warning":
            st.warning(for_page(notice), icon=":material/warning:")


def other_warnings(result: Result) -> None:
    cautions([notice for notice in result.warnings if notice.level != "warning"])


def chart(figure: go.Figure) -> None:
    """Its camera button saves it in the format chosen in the sidebar."""
    name = _unique(figure.layout.title.text or "chart")
    saving = {"format": visitor().views.get("view chart format", "PNG").lower(), "filename": name}
    config = {
        "displaylogo": False,
        "toImageButtonOptions": saving | {"scale": 2},
        "modeBarButtons": [["toImage", "zoom2d", "pan2d", "resetScale2d"]],
    }
    st.plotly_chart(figure, config=config, key=f"chart-{name}")


def charts(*figures: go.Figure, across: int = 2) -> None:
    for start in range(0, len(figures), across):
        batch = figures[start : start + across]
        for column, figure in zip(st.columns(min(across, len(figures))), batch, strict=False):
            with column:
                chart(figure)


def trace(dataset: Dataset, index: int) -> None:
    if dataset.columns:
        note("A ready table of features has no traces to show.")
    else:
        chart(drawn(recording_trace, dataset, index))


def table(rows: Rows, name: str, hide: Sequence[str] = (), **options: Any) -> Any:
    columns = [column for column in columns_of(rows) if column not in hide]
    name = _unique(name)
    cells = {column: [row.get(column) for row in rows[:_MOST_ROWS]] for column in columns}
    shown = st.dataframe(
        cells,
        hide_index=True,
        column_config={column: _column_style(column, cells[column]) for column in columns},
        placeholder="–",
        key=f"table-{name}",
        **options,
    )
    if len(rows) > _MOST_ROWS:
        note(f"These are the first {_MOST_ROWS:,} of {len(rows):,} rows. The CSV holds all.")
    download("CSV", lambda: to_csv(rows), f"{name}.csv", type="tertiary")
    return shown


def recordings(
    rows: Mapping[int, Mapping[str, object]], name: str, dataset: Dataset | None
) -> None:
    """A table of recordings by index, beside the trace of the one clicked."""
    indices, (left, right) = list(rows), st.columns([4, 5])
    options: dict[str, Any] = {
        "on_select": "rerun",
        "selection_mode": "single-cell",
        "height": min(38 + 35 * len(rows), 320),
    }
    with left:
        clicked = table(list(rows.values()), name, **options).selection.cells
    places = [row for row, _ in clicked if row < len(indices)]
    if dataset:
        with right:
            trace(dataset, indices[places[0] if places else 0])


def download(label: str, make: Callable[[], str], file: str, **options: Any) -> None:
    """The file is made when the button is pressed."""
    options = {"icon": ":material/download:", "key": f"download-{file}", **options}
    st.download_button(label, make, file, "application/octet-stream", on_click="ignore", **options)


def _column_style(column: str, cells: Sequence[object]) -> Any:
    """Numbers of one column show equally many decimals."""
    floats = [cell for cell in cells if isinstance(cell, float) and math.isfinite(cell)]
    digits = next((n for n in range(1, 5) if all(round(v, n) == v for v in floats)), None)
    if not floats or (digits is None and column not in _P_VALUES):
        return st.column_config.Column(help=_JARGON.get(column))
    form = "%.2g" if column in _P_VALUES else f"%.{digits}f"
    return st.column_config.NumberColumn(format=form, help=_JARGON.get(column))


def _unique(title: str) -> str:
    """A file name, which also tells apart two elements of one title."""
    name = stem = re.sub(r"[^a-z0-9]+", "-", title.lower()).strip("-")[:60] or "untitled"
    used, number = st.session_state["used_names"], 1
    while name in used:
        number += 1
        name = f"{stem}-{number}"
    used.add(name)
    return name
