"""Each network's accuracy by epoch."""

from collections.abc import Iterator, Sequence

import numpy as np
import plotly.graph_objects as go

from ....base.text import points
from ....evaluation.protocol import Protocol
from ....evaluation.result import Result
from ....figures import results
from ....papers.surveyed.cnn import METHOD, NETWORKS
from ..exhibit import Exhibit, Row, settings_of
from ..printed import number
from ..scoring import ACCURACY, USUAL_COLUMNS, score_and

_EPOCHS = range(1, 11)


def exhibits(protocol: Protocol) -> Iterator[Exhibit]:
    yield Exhibit(
        title="Accuracy by epoch",
        positive="focal",
        note="The summary gives only the epoch at which each network reaches 100%.",
        columns=USUAL_COLUMNS,
        rows=tuple(
            Row(
                {"Network": title, "Epoch": epoch},
                {ACCURACY: number("100")} if epoch == perfect_at else {},
                settings_of(
                    METHOD.with_values({"classifier.network": network, "classifier.epochs": epoch}),
                    protocol,
                ),
            )
            for network, (title, perfect_at) in NETWORKS.items()
            for epoch in _EPOCHS
        ),
        redo=score_and(_draw),
    )


def _draw(exhibit: Exhibit, by_row: Sequence[Result]) -> list[go.Figure]:
    accuracies = np.reshape([points(result.accuracy) for result in by_row], (len(NETWORKS), -1))
    titles = [title for title, _ in NETWORKS.values()]
    series = dict(zip(titles, accuracies.tolist(), strict=True))
    return [results.lines(_EPOCHS, series, exhibit.title, ("Epoch", ACCURACY), by_row[0].info)]
