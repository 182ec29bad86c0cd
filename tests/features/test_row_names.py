"""Each row of a feature table says where it comes from."""

import numpy as np
import pytest

import core
from core import Method, part
from core.features.table import build_table
from tests.helpers import eeg_like

SIGNALS = eeg_like((4, 2, 500))
DATA = core.from_arrays(SIGNALS, list("aabb"), 100, channels=["C3", "C4"])
BY_CHANNEL = Method(
    segments=part("seconds", length=2),
    channels="separate",
    features=[part("amplitude", statistic="sd")],
)


def test_a_row_holds_the_feature_of_the_segment_and_channel_that_it_names():
    table = core.feature_table(DATA, BY_CHANNEL)
    rows = table[table["recording"] == DATA.recordings[2].name].set_index(["segment", "channel"])
    assert len(rows) == 4
    for segment, samples in (("1 (0 to 2 s)", slice(200)), ("2 (2 to 4 s)", slice(200, 400))):
        for name, x in zip(("C3", "C4"), SIGNALS[2], strict=True):
            assert rows.loc[(segment, name), "SD"] == pytest.approx(x[samples].std(ddof=1))
    assert list(table.select_dtypes("number")) == ["SD"]


@pytest.mark.parametrize(
    ("parts", "channel"),
    [
        ({"channels": "first"}, "C3"),
        ({"channels": "pool"}, "C3, C4"),
        ({"channels": part("first", difference=True)}, "C3, C4"),
        ({"channels": "first", "features": ["coupling"]}, "C3, C4"),
        ({"channels": "separate", "montage": "difference"}, "C3 − C4"),
    ],
)
def test_a_row_names_the_channels_behind_it(parts, channel):
    table = core.feature_table(DATA, Method(**parts))
    assert table[["segment", "channel"]].to_numpy().tolist() == [["1 (0 to 5 s)", channel]] * 4


def test_a_row_names_the_channel_that_a_mixed_task_takes_from_its_class():
    pairs = core.from_arrays(SIGNALS, list("FFNN"), 100, channels=["x", "y"])
    table = core.feature_table(core.load(pairs, "FyNx"), BY_CHANNEL)
    assert set(zip(table["label"], table["channel"], strict=True)) == {("F", "y"), ("N", "x")}


def test_a_downloaded_table_is_read_back_with_the_same_features(tmp_path):
    method = BY_CHANNEL.with_parts(features=["moments"])
    table = build_table(DATA, method)
    (tmp_path / "features.csv").write_text(table.to_csv(DATA, method), "utf-8")
    again = build_table(core.load(tmp_path / "features.csv"), method)
    assert again.columns == table.columns
    np.testing.assert_allclose(again.values, table.values)
