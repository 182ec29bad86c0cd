"""The autoencoder's accuracy on each SSA component."""

from collections.abc import Iterator, Sequence

import plotly.graph_objects as go

from ....base.text import points
from ....evaluation.protocol import Protocol
from ....evaluation.result import Result
from ....figures import results
from ....papers.surveyed.ssa_autoencoder import METHOD
from ..exhibit import Exhibit, Row, settings_of
from ..printed import number
from ..scoring import ACCURACY, USUAL_COLUMNS, score_and


def exhibits(protocol: Protocol) -> Iterator[Exhibit]:
    yield Exhibit(
        title="Accuracy by component",
        positive="focal",
        note="The summary gives only the accuracy of the third component, which it calls the best.",
        columns=USUAL_COLUMNS,
        rows=tuple(
            Row(
                {"Component": component},
                {ACCURACY: number("99.11")} if component == 3 else {},
                settings_of(METHOD.with_values({"decomposition.only": component}), protocol),
            )
            for component in range(1, 6)
        ),
        redo=score_and(_draw),
    )


def _draw(exhibit: Exhibit, by_row: Sequence[Result]) -> list[go.Figure]:
    names = [row.name for row in exhibit.rows]
    series = {"Accuracy": [points(result.accuracy) for result in by_row]}
    return [results.bars(names, series, exhibit.title, ACCURACY, by_row[0].info)]
