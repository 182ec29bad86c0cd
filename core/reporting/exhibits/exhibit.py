"""One of a paper's tables or figures: its numbers beside ours, and the settings that make ours."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal

import plotly.graph_objects as go

from ...data.dataset import Dataset
from ...evaluation.protocol import Protocol
from ...method import Axis, Method, Tuning
from ...papers import PAPERS
from ...papers.presets import PRESETS, named_as_variant

Cells = Mapping[str, object]
# What the dashboard should show. It knows the page and tab of each.
View = Literal[
    "performance",
    "sweep",
    "optimisation",
    "boundary",
    "network",
    "memberships",
    "separation",
    "outliers",
    "distributions",
    "scatter",
    "parallel",
    "decomposition",
    "phase",
]


@dataclass(frozen=True)
class Settings:
    """All that is needed to compute one result again, and the view that shows it.

    Attributes:
        label: Tells it from the other links of a whole exhibit. A row's settings need none.
        plotted: The two features on the axes of its plot.
        swept: The parameter that it sweeps, with the values.
    """

    task: str
    method: Method
    protocol: Protocol
    view: View = "performance"
    label: str = ""
    plotted: tuple[str, ...] = ()
    swept: Axis | None = None


@dataclass(frozen=True)
class Row:
    """A row of a table. `ours` is empty until the table has been computed.

    Attributes:
        labels: The cells that say which row it is.
        printed: The paper's cells, by column, with the digits that it prints.
        contradiction: How the printed cells disagree with each other, if they do.
    """

    labels: Cells
    printed: Cells = field(default_factory=dict)
    settings: Settings | None = None
    contradiction: str = ""
    ours: Cells = field(default_factory=dict)

    @property
    def name(self) -> str:
        """Its labels as a phrase: "Linear SVM", or "Kernel scale 2, Box constraint 1"."""
        return ", ".join(
            str(cell) if str(cell)[:1].isalpha() else f"{heading} {cell}"
            for heading, cell in self.labels.items()
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class Exhibit:
    """One of a paper's tables or figures. Declaring it computes nothing.

    Attributes:
        positive: The class that the rates of both the paper and ours take as positive.
        columns: The headings of its numbers, in the paper's order.
        paper_only: Those of `columns` for which we have no counterpart.
        links: The settings of the exhibit as a whole, besides those of its rows.
        data: The name of its dataset, if that is not the paper's.
        redo: Given this exhibit and the whole dataset, adds our numbers and figures. It is None
            once that has been done.
    """

    title: str
    note: str = ""
    positive: str = ""
    columns: tuple[str, ...] = ()
    paper_only: tuple[str, ...] = ()
    rows: tuple[Row, ...] = ()
    links: tuple[Settings, ...] = ()
    figures: tuple[go.Figure, ...] = ()
    data: str | None = None
    redo: Callable[["Exhibit", Dataset], "Exhibit"] | None

    @property
    def number(self) -> str:
        """What the paper calls it, such as "Table 2". It is empty if the exhibit is only ours."""
        return self.title.partition(":")[0] if self.title.startswith(("Table", "Figure")) else ""

    @property
    def caption(self) -> str:
        """The positive class, and then the note."""
        positive = f"The positive class is {self.positive}." if self.positive else ""
        return f"{positive} {self.note}".strip()

    @property
    def contradictions(self) -> list[str]:
        return [f"{row.name}: {row.contradiction}" for row in self.rows if row.contradiction]

    def side_by_side(self) -> dict[tuple[str, str], list[object]]:
        """The cells of each column of numbers, by its heading and by "paper" or "ours"."""
        cells: dict[tuple[str, str], list[object]] = {}
        for column in self.columns:
            if any(column in row.printed for row in self.rows):
                cells[column, "paper"] = [row.printed.get(column) for row in self.rows]
            if column not in self.paper_only:
                cells[column, "ours"] = [row.ours.get(column) for row in self.rows]
        return cells

    def to_rows(self) -> list[dict[str, object]]:
        """The table with one line of headings, for the terminal and for files."""
        cells = self.side_by_side()
        return [
            {**row.labels, **{", ".join(heading): cells[heading][i] for heading in cells}}
            for i, row in enumerate(self.rows)
        ]


def settings_of(
    method: Method,
    protocol: Protocol,
    view: View = "performance",
    *,
    task: str = "",
    label: str = "",
    plotted: tuple[str, ...] = (),
) -> Settings:
    """Settings for a changed copy of a paper's method, by default on the paper's task."""
    preset = method.origin or method.name
    named = named_as_variant(method, PRESETS[preset])
    return Settings(task or PAPERS[preset].task, named, protocol, view, label, plotted)


def without_search(protocol: Protocol) -> Protocol:
    """A paper's protocol for a row that fixes the values which the paper chose by their score."""
    return protocol.update(tune_on_test=False, search=Tuning())
