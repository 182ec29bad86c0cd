"""Every whisker ends at an observation, and every value beyond it is drawn as a point."""

import numpy as np
import pytest
from scipy.stats.mstats import mquantiles

import core
from core.data.info import DatasetInfo
from core.features.table import build_table
from core.figures import boxes
from core.stats.boxes import box_of
from core.stats.outlier_removal import find_outliers


def oracle(values, k):
    """The whiskers' ends and the outliers, from SciPy's quartiles by Hazen's rule."""
    q1, q3 = mquantiles(values, [0.25, 0.75], alphap=0.5, betap=0.5)
    inside = [v for v in values if q1 - k * (q3 - q1) <= v <= q3 + k * (q3 - q1)]
    return (min(*inside, q1), max(*inside, q3)), sorted(set(values) - set(inside))


@pytest.fixture(scope="module")
def powers():
    """Skewed positive features, whose lower fences are negative; their classes; and the info."""
    rng = np.random.default_rng(0)
    x = rng.normal(size=(80, 256)) * rng.lognormal(size=(80, 1))
    dataset = core.from_arrays(x, ["a", "b"] * 40, fs=128)
    table = build_table(dataset, core.Method(features=["moments", "amplitude"]))
    return table, dataset.y[table.recording], DatasetInfo.of(dataset)


def traces(figure, kind):
    return [trace for trace in figure.data if trace.type == kind]


def test_a_box_worked_by_hand():
    values = np.array([1, 2, 3, 4, 5, 6, 7, 100, np.nan])
    box = box_of(values)
    assert (box.q1, box.median, box.q3, box.fences) == (2.5, 4.5, 6.5, (-3.5, 12.5))
    assert (box.whiskers, box.outliers.tolist()) == ((1, 7), [7])
    after = box_of(values, kept=values < 7)
    assert (after.median, after.whiskers, after.fences) == (3.5, (1, 6), box.fences)
    assert not len(after.outliers)


@pytest.mark.parametrize("k", [0.5, 1.5, 3])
def test_one_feature_before_and_after_removal(powers, k):
    table, y, info = powers
    outliers = find_outliers(table, y, k)
    assert 0 < outliers.kept.sum() < len(y)
    for column in table.columns:
        values = table.column(column)
        before, after = boxes.before_and_after(outliers, info, column)
        *points, fences = traces(before, "scatter")
        for index, box in enumerate(traces(before, "box")):
            whiskers, beyond = oracle(values[y == index].tolist(), k)
            assert (*box.lowerfence, *box.upperfence) == pytest.approx(whiskers)
            assert list(points[index].y) == beyond
        assert all(values.min() <= at <= values.max() for at in fences.y if at is not None)
        for index, box in enumerate(traces(after, "box")):
            left = values[outliers.kept & (y == index)]
            assert (*box.lowerfence, *box.upperfence) == (left.min(), left.max())
        assert before.layout.yaxis.range == after.layout.yaxis.range


def test_all_features_on_a_common_scale(powers):
    table, y, info = powers
    order = np.arange(len(table.columns))[::-1]
    figure = boxes.feature_boxes(table, y, info, "Features", order)
    assert figure.layout.yaxis.ticktext == table.columns[::-1]
    low, high = figure.layout.xaxis.range
    for index, box in enumerate(traces(figure, "box")):
        points = traces(figure, "scatter")[index]
        for place, values in enumerate(table.values.T[order]):
            ends = [oracle(values[y == label].tolist(), 1.5)[0] for label in (0, 1)]
            scaled = (values - np.min(ends)) / np.ptp(ends)
            whiskers, beyond = oracle(scaled[y == index].tolist(), 1.5)
            assert (box.lowerfence[place], box.upperfence[place]) == pytest.approx(whiskers)
            assert points.customdata[points.y.round() == place] == pytest.approx(beyond)
            assert low < whiskers[0] < whiskers[1] < high
        is_arrow = np.array(points.marker.symbol) != "circle"
        assert is_arrow.any() and (is_arrow == (points.x != points.customdata)).all()


def test_empty_and_constant_features_are_drawn_without_a_warning(powers):
    table, y, info = powers
    values = table.values.copy()
    values[:, 0], values[:, 1], values[y == 0, 2] = np.nan, 7, np.nan
    table = type(table)(**vars(table) | {"values": values})
    first = boxes.feature_boxes(table, y, info, "Features").data[0]
    np.testing.assert_array_equal(first.upperfence[:3], [np.nan, 0, np.nan])
