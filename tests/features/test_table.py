from dataclasses import replace

import numpy as np
import pytest

import core
from core import Method, part
from core.features import batch, blocks
from core.features.table import build_table, precompute
from tests.helpers import FS, eeg_like, two_classes

SD = part("amplitude", statistic="sd")


@pytest.mark.parametrize("handling", ["pool", "separate", "concatenate", "first"])
def test_channels_become_rows_or_columns(handling):
    dataset = two_classes(4, channels=3)
    sd = np.array([r.read().std(axis=1, ddof=1) for r in dataset.recordings])
    expected = {
        "pool": np.column_stack([sd.mean(axis=1), sd.min(axis=1), sd.max(axis=1)]),
        "separate": sd.reshape(-1, 1),
        "concatenate": sd,
        "first": sd[:, :1],
    }
    table = build_table(dataset, Method(channels=handling, features=[SD]))
    np.testing.assert_allclose(table.values, expected[handling])


def test_a_pair_adds_its_difference():
    dataset = two_classes(4, channels=2)
    table = build_table(dataset, Method(channels=part("pool", difference=True), features=[SD]))
    x, y = dataset.recordings[0].read()
    assert table.column("SD (difference)")[0] == pytest.approx((x - y).std(ddof=1))


def test_segments_keep_their_recording():
    dataset = two_classes(4, length=300)
    table = build_table(dataset, Method(segments=part("seconds", length=1), features=[SD]))
    assert table.recording.tolist() == [0, 0, 1, 1, 2, 2, 3, 3]
    assert table.values[3, 0] == pytest.approx(dataset.recordings[1].read()[0, 128:256].std(ddof=1))


def test_length_alone_cannot_tell_classes_apart():
    signals = [eeg_like(700 if i % 2 else 600, seed=i) for i in range(60)]
    dataset = core.from_arrays(signals, [i % 2 for i in range(60)], FS)
    summed = Method(features=["wavelet-entropy"])
    result = core.evaluate(dataset, summed)
    assert result.accuracy < 0.7
    assert any(warning.kind == "giveaway" and "length" in warning for warning in result.warnings)
    assert core.evaluate(dataset, summed.with_values({"segments.equalise": False})).accuracy > 0.9


def test_changing_one_family_recomputes_that_one(empty_cache, monkeypatch):
    computed, compute = [], batch.compute_family
    monkeypatch.setattr(
        batch, "compute_family", lambda f, *more: computed.append(f.name) or compute(f, *more)
    )
    dataset, method = two_classes(6), Method(features=["moments", "entropy"])
    build_table(dataset, method)
    assert set(computed) == {"moments", "entropy"}
    computed.clear()
    build_table(dataset, method.with_values({"features.entropy.m": 3}))
    assert set(computed) == {"entropy"}


def test_a_slow_decomposition_is_shared_out_in_small_batches(empty_cache, monkeypatch):
    sizes, compute = [], blocks.compute_batch
    monkeypatch.setattr(
        blocks, "compute_batch", lambda task: sizes.append(len(task.signals)) or compute(task)
    )
    dataset = two_classes(100, length=4097)
    with core.workers(1):
        build_table(
            dataset, Method(decomposition=part("ssa", components=2, embedding=2), features=[SD])
        )
    assert sum(sizes) == 100 and max(sizes) <= 20


def test_one_changed_sample_is_noticed():
    x = eeg_like((4, 4097))
    before = core.feature_table(core.from_arrays(x, list("aabb"), FS), "baseline")
    x[2, 2000] += 500
    after = core.feature_table(core.from_arrays(x, list("aabb"), FS), "baseline")
    assert (before["Log SD"] != after["Log SD"]).tolist() == [False, False, True, False]


def test_an_entropy_sweep_shares_one_pass_and_gives_the_values_of_separate_runs(empty_cache):
    dataset, method = two_classes(6), Method(features=["entropy"])
    methods = [
        method.with_values({"features.entropy.m": m, "features.entropy.r": r})
        for m, r in ((1, 0.3), (3, 0.3), (2, 0.5))
    ]
    precompute(dataset, methods)
    for variant in methods:
        np.testing.assert_array_equal(
            *(build_table(d, variant).values for d in (dataset, replace(dataset, private=True)))
        )


@pytest.mark.parametrize("segments", ["whole", part("seconds", length=2)], ids=["whole", "seconds"])
def test_one_stub_of_a_recording_cuts_no_other(segments):
    signals, labels = list(eeg_like((20, 512))), [0, 1] * 10
    method = Method(segments=segments, features=["wavelet-entropy", SD])
    clean = build_table(core.from_arrays(signals, labels, FS), method)
    dataset = core.from_arrays([*signals, eeg_like(40)], [*labels, 1], FS)
    table = build_table(dataset, method)
    np.testing.assert_array_equal(table.values[:-1], clean.values)
    assert np.isnan(table.values[-1]).tolist() == [True] * 5 + [False]
    result = core.evaluate(dataset, method)
    assert result.n == 21
    assert [w.about for w in result.warnings if w.kind == "short-recordings"] == [("20",)]
    assert not any(fold.n_imputed for fold in result.folds)


def test_a_rare_class_of_stubs_is_refused_and_not_told_by_its_length():
    dataset = core.from_arrays([*eeg_like((40, 512)), *eeg_like((3, 40))], [0] * 40 + [1] * 3, FS)
    with pytest.raises(core.InputError, match="at most 40 samples"):
        core.evaluate(dataset, "baseline")
    assert core.evaluate(dataset, Method(segments=part("samples", length=40))).n == 43


@pytest.mark.parametrize(("short", "expected"), [(40, 2000), (500, 500)])
def test_many_short_recordings_set_the_length_unless_they_last_under_a_second(short, expected):
    dataset = core.from_arrays([*eeg_like((6, 2000)), *eeg_like((3, short))], fs=FS)
    assert build_table(dataset, Method()).cutting.length == expected
