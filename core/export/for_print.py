"""Figures for print: at a journal's column widths, with the title moved to the caption."""

import asyncio
import contextvars
import html
import importlib.util
import io
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import plotly.graph_objects as go

from ..base.errors import InputError
from ..figures.theme import label
from ..reporting.section import CaptionedFigure, Section
from ..runtime import progress

COLUMN_MM = {"1col": 89, "2col": 183}
FORMATS, PNG_DPI = ("pdf", "svg", "png"), 600
_PIXELS_PER_INCH, _MM_PER_INCH = 96, 25.4
# Font sizes in pixels, which are 8.25 and 7.5 points.
_TYPE, _SMALL_TYPE = 11, 10
_FONT = {"family": "Arial, Helvetica, Liberation Sans, sans-serif", "size": _TYPE, "color": "black"}
# A figure for the screen has larger type, and room for its title.
_SHRINK, _TITLE_PIXELS, _LEGEND_ROW_PIXELS = 0.8, 40, 18
# One Chrome runs at a time, in a thread with its own event loop, since a notebook's is in use.
_EXPORTER = ThreadPoolExecutor(1)
_START_SECONDS = 90
# Kaleido prints a PDF with 0.1 inch margins on a page the size of the figure, and keeps only the
# first page. That shrinks the figure and cuts off its foot, where the title of the x axis is.
_NO_PAGE_MARGINS = "<style>@page { margin: 0 } img { display: block }</style>"


def caption_of(item: CaptionedFigure, figure: go.Figure) -> str:
    """The figure's title, followed by the rest of its caption."""
    return f"{html.unescape(figure.layout.title.text)}. {item.caption}"


def for_print(item: CaptionedFigure, width_mm: float) -> go.Figure:
    """Draw the figure at this width. Its caption is in `layout.meta["caption"]`."""
    figure, width = item.draw(), round(width_mm / _MM_PER_INCH * _PIXELS_PER_INCH)
    layout, caption = figure.layout, caption_of(item, figure)
    entries = [t.name for t in figure.data if t.name is not None and t.showlegend is not False]
    has_legend = len(entries) > 1 if layout.showlegend is None else layout.showlegend
    simulated = "simulated" if layout.title.subtitle.text else ""
    tag = ", ".join(filter(None, (item.data, simulated)))
    height, top = round((layout.height - _TITLE_PIXELS) * _SHRINK), 22 if tag else 6
    if has_legend and entries:
        # Plotly takes the legend's room from the plot.
        entry_width = 45 + _SMALL_TYPE * max(map(len, entries)) // 2
        entries_per_row = max(width // entry_width, 1)
        height += _LEGEND_ROW_PIXELS * ((len(entries) - 1) // entries_per_row)
    layout.title = {
        "text": label(tag, width // 6), "font": {"size": _SMALL_TYPE, "color": "#555555"},
        "x": 0, "xref": "container", "y": 1, "yref": "container", "yanchor": "top",
        "pad": {"l": 2, "t": 5},
    }  # fmt: skip
    layout.legend = {
        "orientation": "h", "font": {"size": _SMALL_TYPE}, "x": 0, "xref": "container",
        "y": 1 - (top - 4) / height, "yref": "container", "yanchor": "top", "traceorder": "normal",
    }  # fmt: skip
    figure.update_layout(
        template="plotly_white", width=width, height=height, font=_FONT, meta={"caption": caption},
        margin={"l": 4, "t": 4 if has_legend else top, "b": 4},
    )  # fmt: skip
    for update in (figure.update_xaxes, figure.update_yaxes):
        update(tickfont_size=_SMALL_TYPE, title_font_size=_TYPE, title_standoff=6)
    figure.update_annotations(font_size=_TYPE)
    figure.update_traces(textfont_size=_SMALL_TYPE, selector=lambda trace: "textfont" in trace)
    figure.update_traces(colorbar_tickfont_size=_SMALL_TYPE, selector={"type": "heatmap"})
    figure.update_traces(marker_size=7, error_x_thickness=1.5, selector=_has_intervals)
    return figure


def missing_exporter() -> str:
    """Why figure files cannot be written on this machine; empty if they can."""
    if not importlib.util.find_spec("kaleido"):
        return "Figure files need Plotly's Kaleido. Install SeizureLab with its `figures` extra."
    from choreographer.browsers import Chromium

    if Chromium.find_browser(skip_local=False):
        return ""
    return "Figure files need Chrome or Chromium. Install one, or run `plotly_get_chrome`."


def check_exporter() -> None:
    """Raise InputError if figure files cannot be written on this machine."""
    if missing := missing_exporter():
        raise InputError(missing)


def figure_files(sections: Sequence[Section]) -> dict[str, bytes | str]:
    """Each figure in every width and format, and its caption, by file name."""
    check_exporter()
    files: dict[str, bytes | str] = {}
    sized = {}
    for item in (item for section in sections for item in section.figures):
        for column in widths_of(item):
            sized[f"{item.name}-{column}"] = figure = for_print(item, COLUMN_MM[column])
        files[f"{item.name}.txt"] = figure.layout.meta["caption"] + "\n"
    # The context carries the listener for progress into the other thread.
    run = contextvars.copy_context().run
    return files | _EXPORTER.submit(run, asyncio.run, _exported(sized)).result()


def figure_names(sections: Sequence[Section]) -> list[str]:
    """The keys of `figure_files`, without drawing anything."""
    items = [item for section in sections for item in section.figures]
    sized = [f"{item.name}-{column}" for item in items for column in widths_of(item)]
    return [f"{item.name}.txt" for item in items] + [f"{n}.{f}" for n in sized for f in FORMATS]


def widths_of(item: CaptionedFigure) -> list[str]:
    """The keys of `COLUMN_MM` at which the figure is written, the narrowest first."""
    return ["2col"] if item.is_wide else list(COLUMN_MM)


async def _exported(figures: dict[str, go.Figure]) -> dict[str, bytes]:
    import kaleido

    files = {}
    # MathJax would be fetched from the internet.
    page = kaleido.PageGenerator(mathjax=False)
    page.header += _NO_PAGE_MARGINS
    exporter = kaleido.Kaleido(page_generator=page)
    try:
        await _start(exporter)
        for name, figure in progress.track(figures.items(), "Drawing the figures"):
            size = {"width": figure.layout.width, "height": figure.layout.height}
            for form in FORMATS:
                scale = PNG_DPI / _PIXELS_PER_INCH if form == "png" else 1
                content = await exporter.calc_fig(
                    figure, opts={"format": form, "scale": scale, **size}
                )
                files[f"{name}.{form}"] = _with_resolution(content) if form == "png" else content
    finally:
        # Also after a failed start, or the thread that reads its log keeps Python from exiting.
        await exporter.close()
    return files


async def _start(exporter: Any) -> None:
    try:
        # Kaleido sets no limit on waiting for the first answer of a browser that has closed.
        async with asyncio.timeout(_START_SECONDS):
            await exporter.open()
    # Which error it raises depends on the moment at which the browser closes.
    except Exception as error:
        raise InputError(
            "Figure files need Chrome or Chromium, which closed as it started. Check that it runs "
            "here, and that the temporary folder (TMPDIR) has a short path."
        ) from error


def _with_resolution(png: bytes) -> bytes:
    """Record the resolution, or a word processor shows the picture six times too large."""
    from PIL import Image

    marked = io.BytesIO()
    Image.open(io.BytesIO(png)).save(marked, "png", dpi=(PNG_DPI, PNG_DPI))
    return marked.getvalue()


def _has_intervals(trace: go.Scatter) -> bool:
    return trace.type == "scatter" and trace.error_x.array is not None
