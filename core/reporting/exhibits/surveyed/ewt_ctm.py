"""The rhythms in phase space, and which of their areas differ between the classes."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ....base.text import fixed, p_value
from ....data.dataset import Dataset
from ....evaluation.protocol import Protocol
from ....features.montage import as_seen
from ....features.table import build_table
from ....figures.phase import one_of_each_class, phase_plots
from ....papers.surveyed.ewt_ctm import METHOD
from ....stats.separation import separation
from ..exhibit import Exhibit, Row, settings_of
from ..printed import cells
from ..scoring import ACCURACY, SENSITIVITY, SPECIFICITY, USUAL_COLUMNS, score_rows

_PRINTED = cells((ACCURACY, SENSITIVITY, SPECIFICITY), "90 88 92")


def exhibits(protocol: Protocol) -> Iterator[Exhibit]:
    yield Exhibit(
        title="Accuracy on 50 pairs of each class",
        positive="focal",
        note="For 750 pairs of each class, the summary reports 82.53% accuracy, 81.60% "
        "sensitivity and 83.46% specificity.",
        columns=USUAL_COLUMNS,
        rows=(Row({"Classifier": "LS-SVM"}, _PRINTED, settings_of(METHOD, protocol)),),
        redo=score_rows,
    )
    yield Exhibit(
        title="Phase plots with their circles",
        note="The first recording of each class is shown. The circles contain 20, 40, 60 and 80% "
        "of the points.",
        links=(settings_of(METHOD, protocol, "phase"),),
        redo=_draw_plots,
    )
    yield Exhibit(
        title="Rank tests of the areas",
        note="With two classes, the Kruskal-Wallis test is the rank-sum test. These tests use all "
        "recordings. In cross-validation, each fold selects features from its own training set.",
        columns=("Non-focal mean", "Focal mean", "p"),
        links=(settings_of(METHOD, protocol, "separation"),),
        redo=_rank_tests,
    )


def _draw_plots(exhibit: Exhibit, dataset: Dataset) -> Exhibit:
    plots = phase_plots(as_seen(dataset, METHOD), one_of_each_class(dataset, 0), 0, METHOD)
    return replace(exhibit, figures=tuple(plots.values()))


def _rank_tests(exhibit: Exhibit, dataset: Dataset) -> Exhibit:
    table = build_table(dataset, METHOD)
    y = dataset.y[table.recording]
    means = [np.nanmean(table.values[y == dataset.classes.index(c)], axis=0) for c in "NF"]
    rows = []
    for feature, non_focal, focal, p in zip(
        table.columns, *means, separation(table, y, METHOD).test.p, strict=True
    ):
        ours = fixed(non_focal, 2), fixed(focal, 2), p_value(p)
        rows.append(Row({"Feature": feature}, ours=dict(zip(exhibit.columns, ours, strict=True))))
    return replace(exhibit, rows=tuple(rows))
