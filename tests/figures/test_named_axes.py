"""Plotly may drop no name from an axis, since a bar would then be read under its neighbour's."""

import core
from core.data.info import DatasetInfo
from core.features.table import build_table
from core.figures import features, results
from tests.helpers import two_classes


def test_every_name_on_an_axis_is_drawn_and_ends_at_its_place():
    dataset = two_classes(4)
    table, info = build_table(dataset, core.preset("hussain")), DatasetInfo.of(dataset)
    for figure in (
        features.parallel_coordinates(table, dataset.y, info, table.columns),
        features.class_means(table, dataset.y, info),
        features.correlations(table, info, table.columns),
        results.bars(table.columns, {"First": table.values[0]}, "Values", "Value", info),
    ):
        names = figure.layout.xaxis
        assert names.ticktext == table.columns or (names.type, names.dtick) == ("category", 1)
        assert names.ticklabeloverflow == "allow"
        assert max(names.autotickangles) == 0
