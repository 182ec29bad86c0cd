"""One part of a write-up. The report, the LaTeX files, the terminal and the pages render these."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import plotly.graph_objects as go

from ..base.errors import Notice
from ..base.table_text import Rows, is_best
from ..base.text import plural

# With more warnings, a table and its notes would not fit a page.
_MAX_WARNINGS = 6


@dataclass(frozen=True)
class CaptionedTable:
    """A table with the text that explains it.

    Attributes:
        name: The stem of its file names, and of its LaTeX label.
        rows: The cells, as they are displayed.
        caption: What every output says about it.
        numbers: The rows for a spreadsheet, if `rows` hold scores and intervals as text.
        context: The data and protocol, for a table that is read without the text around it.
        caveats: The warnings that apply to it, likewise.
        not_in_print: The columns that LaTeX leaves out.
        title: A short caption for LaTeX, which then sets `caption` as a note below the table.
        grouped_by: A column whose values LaTeX sets as subheadings above their rows.
    """

    name: str
    rows: Rows
    caption: str
    numbers: Rows = ()
    context: str = ""
    caveats: Sequence[Notice] = ()
    not_in_print: Sequence[str] = ()
    title: str = ""
    grouped_by: str = ""

    @property
    def caption_with_bold(self) -> str:
        """The caption for outputs that can set the best cells in bold."""
        has_best = any(is_best(cell) for row in self.rows for cell in row.values())
        return sentences(self.caption, "The best scores are in bold." if has_best else "")

    @property
    def warnings_text(self) -> str:
        """The first few `caveats` without their advice, and how many more there are."""
        stated = [notice.statement for notice in self.caveats[:_MAX_WARNINGS]]
        if n_unstated := len(self.caveats) - len(stated):
            stated.append(f"The report gives {plural(n_unstated, 'further warning')}.")
        return sentences(stated)

    @property
    def standalone_caption(self) -> str:
        """The caption with the context and the warnings."""
        return sentences(self.caption, self.context, self.warnings_text)


@dataclass(frozen=True)
class CaptionedFigure:
    """A figure that is drawn on demand, with its caption.

    Attributes:
        name: The stem of its file names, and of its LaTeX label.
        draw: Returns a new Plotly figure.
        caption: What the caption says after the figure's title.
        data: The dataset and task in a few words, if the axes do not name them.
        is_wide: Whether it needs the full width of a two-column page.
    """

    name: str
    draw: Callable[[], go.Figure]
    caption: str
    data: str = ""
    is_wide: bool = False


@dataclass(frozen=True)
class Section:
    """A heading and a summary, with the tables, figures and notices that go with them."""

    heading: str
    summary: str
    tables: Sequence[CaptionedTable] = ()
    figures: Sequence[CaptionedFigure] = ()
    notices: Sequence[Notice] = ()
    # Distinguishes sections that have the same heading.
    subject: str = ""

    @property
    def title(self) -> str:
        return f"{self.heading}: {self.subject}" if self.subject else self.heading


def notices_of(sections: Iterable[Section]) -> list[Notice]:
    """The notices of all the sections, without duplicates."""
    return list(dict.fromkeys(notice for section in sections for notice in section.notices))


def sentences(*parts: str | Iterable[str]) -> str:
    """Join sentences, and groups of sentences, with spaces. Empty ones are skipped."""
    flat = (part if isinstance(part, str) else " ".join(part) for part in parts)
    return " ".join(filter(None, flat))
