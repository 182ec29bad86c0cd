"""CADFES: four classifiers at three segment lengths, and the weights of NCA."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ....base.text import fixed, points
from ....data.dataset import Dataset
from ....data.info import DatasetInfo
from ....evaluation.protocol import HELD_OUT, Protocol
from ....features.table import build_table
from ....figures import results
from ....learning.prepare import prepare
from ....papers.surveyed.cadfes import LENGTHS, METHOD, RIVALS
from ....runtime import progress
from ..exhibit import Exhibit, Row, settings_of
from ..printed import cells
from ..scoring import ACCURACY, USUAL_COLUMNS, results_of, row_results, with_ours, with_scores

_RATES, _HELD_OUT = (*USUAL_COLUMNS, "PPV (%)", "NPV (%)"), "Held out (%)"
_PRINTED = {(10, "SVM"): cells(_RATES, "96.1 97.6 94.4 0.96 92.9 98.8")}


def exhibits(protocol: Protocol) -> Iterator[Exhibit]:
    yield Exhibit(
        title="Accuracy by classifier and segment length",
        positive="focal",
        note="Ungrouped 10-fold cross-validation puts segments of one recording in both the "
        "training and test sets. The last column keeps them in the same fold.",
        columns=(*_RATES, _HELD_OUT),
        rows=tuple(
            Row(
                {"Length (s)": seconds, "Classifier": name},
                _PRINTED.get((int(seconds), name), {}),
                settings_of(
                    METHOD.with_values({"segments.length": seconds}).with_parts(classifier=rival),
                    protocol,
                ),
            )
            for seconds in LENGTHS
            for name, rival in RIVALS.items()
        ),
        redo=_by_length,
    )
    yield Exhibit(
        title="Feature weights",
        note="These weights are fitted to all the data; in cross-validation, each fold selects its "
        "own seven features. If fewer than seven have a non-zero weight, the next best are added.",
        columns=("Weight", "Selected"),
        links=(settings_of(METHOD, protocol, "separation"),),
        redo=_weights,
    )


def _by_length(exhibit: Exhibit, dataset: Dataset) -> Exhibit:
    settings = [row.settings for row in exhibit.rows if row.settings]
    grouped = [replace(s, protocol=HELD_OUT.update(seed=s.protocol.seed)) for s in settings]
    with progress.stage(0, 0.6):
        published = row_results(exhibit, dataset)
    with progress.stage(0.6, 1):
        held_out = [{_HELD_OUT: points(r.accuracy)} for r in results_of(grouped, dataset)]
    accuracies = np.reshape([points(result.accuracy) for result in published], (len(LENGTHS), -1))
    series = dict(zip(RIVALS, accuracies.T.tolist(), strict=True))
    lengths = [f"{seconds:g} s" for seconds in LENGTHS]
    figure = results.bars(lengths, series, exhibit.title, ACCURACY, published[0].info)
    return replace(with_ours(with_scores(exhibit, published), held_out), figures=(figure,))


def _weights(exhibit: Exhibit, dataset: Dataset) -> Exhibit:
    table = build_table(dataset, METHOD)
    selector = prepare(table.values, dataset.y[table.recording], METHOD, table.recording).selector
    assert selector
    order = np.argsort(-selector.scores_, kind="stable")
    names, weights = [table.columns[i] for i in order], selector.scores_[order].clip(0)
    rows = tuple(
        Row(
            {"Feature": name},
            ours={"Weight": fixed(weight, 3), "Selected": "yes" if is_kept else "no"},
        )
        for name, weight, is_kept in zip(names, weights, selector.support_[order], strict=True)
    )
    series, info = {"Weight": weights.tolist()}, DatasetInfo.of(dataset)
    figure = results.bars(names, series, "NCA weights", "Weight", info, 2)
    return replace(exhibit, rows=rows, figures=(figure,))
