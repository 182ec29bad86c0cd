"""Gotman's detector, against signals worked by hand and a plain implementation."""

import itertools
import statistics

import numpy as np
import pytest

import core
from core.data.dataset import Recording
from core.data.samples import InMemory
from core.evaluation.by_events import held_for_half
from core.evaluation.fixed_detector import RULE, epochs_of
from core.learning.classifiers import gotman
from core.papers.presets import GOTMAN, citation, quick_presets
from core.prediction.attribution import channel_attribution
from tests.helpers import (
    SCALP,
    edf_signal,
    eeg_like,
    scalp_eeg,
    two_classes,
    write_edf,
    write_patients,
    write_scalp,
)

FS = 200


def zigzag(milliseconds, seconds, size=1.0):
    """Straight half-waves of amplitude `size`, whose durations repeat `milliseconds`."""
    turns = np.cumsum([0, *np.resize(milliseconds, 100 * seconds)]) / 1000
    return np.interp(np.arange(seconds * FS) / FS, turns, np.arange(len(turns)) % 2 - 0.5) * size


def calm(*bursts, seconds=90, channels=2):
    """A 10 Hz rhythm of amplitude 1, with bursts of (channel, onset, signal)."""
    x = np.tile(zigzag([50], seconds), (channels, 1))
    for channel, onset, signal in bursts:
        x[channel, onset * FS : onset * FS + len(signal)] = signal
    return x


def recording(x, fs=FS):
    return Recording("r", "unlabelled", "r", InMemory(x), fs, tuple("ABCD"[: len(x)]))


def detected(x, method=GOTMAN):
    epochs = epochs_of(method, recording(x))
    return [(d.onset, d.onset + d.duration) for d in RULE.detections(epochs.edges, epochs.scores)]


@pytest.mark.parametrize(
    ("milliseconds", "size", "is_detected"),
    [
        ([100], 3.0, True),
        ([100], 2.95, False),
        ([25], 5, True),
        ([20], 5, False),
        ([150], 5, True),
        ([155], 5, False),
        # The coefficients of variation are 50 / 100 and 70 / 100.
        ([50, 150], 5, True),
        ([30, 170], 5, False),
    ],
)
def test_each_criterion_at_its_limit(milliseconds, size, is_detected):
    x = calm((0, 40, zigzag(milliseconds, 6, size)))
    assert detected(x) == ([(40, 46)] if is_detected else [])


@pytest.mark.parametrize(
    ("places", "expected"),
    [
        ([(0, 40)], []),
        ([(0, 40), (0, 42)], [(40, 44)]),
        ([(0, 40), (1, 40)], [(40, 42)]),
        ([(0, 40), (1, 42)], [(40, 44)]),
        ([(0, 40), (1, 44)], []),
    ],
)
def test_a_detection_needs_two_epochs(places, expected):
    assert detected(calm(*((*place, zigzag([100], 2, 5)) for place in places))) == expected


def test_the_background_is_the_16_seconds_that_end_12_seconds_earlier():
    # At 54 s, the burst's first epoch enters the background, and 4 / ((7 + 4) / 8) is under 3.
    assert detected(calm((0, 40, zigzag([50], 40, 4)))) == [(40, 54)]
    # One large, slow epoch at 20 s is in the background of the epochs from 34 s to 48 s.
    x = calm((0, 20, zigzag([250], 2, 100)), (0, 32, zigzag([50], 22, 3.1)))
    x[1, 32 * FS : 34 * FS] *= 4
    assert detected(x[:, : 46 * FS]) == [(32, 34)]
    late = calm((0, 20, zigzag([250], 2, 100)), (0, 46, zigzag([50], 10, 3.1)))
    assert detected(late) == [(50, 56)]


def test_nothing_is_detected_before_there_is_a_background():
    assert detected(calm((0, 22, zigzag([100], 10, 5)))) == [(28, 32)]


def test_small_waves_are_merged_into_those_that_they_ride_on():
    x = calm((0, 40, zigzag([100], 6, 8) + zigzag([5], 6, 1)))
    assert detected(x) == [(40, 46)]
    assert detected(x, GOTMAN.with_values({"classifier.merge": 0})) == []


def test_a_transient_a_flat_background_and_missing_samples_make_no_detection():
    spike = np.concatenate([np.zeros(100), zigzag([50], 1, 50)[5:45], np.zeros(260)])
    assert detected(calm((0, 40, spike), (1, 40, spike))) == []
    assert detected(calm((0, 0, np.zeros(40 * FS)), (0, 40, zigzag([100], 6, 5)))) == []
    x = calm((0, 40, zigzag([100], 4, 5)))
    x[0, 41 * FS] = np.nan
    assert detected(x) == []


@pytest.mark.parametrize("onset", [0, 60, 62])
@pytest.mark.parametrize("calibration", [0, 400])
def test_a_dead_stretch_is_neither_a_detection_nor_a_background(onset, calibration):
    x, time = eeg_like((2, 240 * FS)), np.arange(61 * FS) / FS
    x[:, 200 * FS : 210 * FS] += 400 * np.sin(2 * np.pi * 5 * time[: 10 * FS])
    # An alpha rhythm meets every rule but that of the amplitude.
    x += 60 * np.sin(2 * np.pi * 10 * np.arange(240 * FS) / FS)
    assert detected(x) == [(200, 210)]
    noise = 0.3 * np.random.default_rng(1).normal(size=(2, len(time)))
    x[:, onset * FS : (onset + 61) * FS] = noise + calibration * np.sin(2 * np.pi * 10 * time)
    assert detected(x) == [(200, 210)]


def plain_half_waves(x, fs):
    middle = statistics.median(x)
    reversal = statistics.median(abs(value - middle) for value in x)
    turns, low, high, direction = [], 0, 0, 0
    for i, value in enumerate(x):
        low, high = (i if value < x[low] else low), (i if value > x[high] else high)
        if direction >= 0 and x[high] - value > reversal:
            turns += [high] if direction else []
            direction, low = -1, i
        elif direction <= 0 and value - x[low] > reversal:
            turns += [low] if direction else []
            direction, high = 1, i
    return [(abs(x[b] - x[a]), (b - a) / fs) for a, b in itertools.pairwise(turns)]


def plain_gotman(x, fs):
    """The indices of the epochs that are part of a detection."""
    counted = set()
    for channel, signal in enumerate(x.tolist()):
        starts = [round(2 * fs * i) for i in range(int(len(signal) / fs / 2))]
        waves = [plain_half_waves(signal[start : start + int(2 * fs)], fs) for start in starts]
        for i in range(14, len(waves)):
            background = statistics.mean(a for epoch in waves[i - 14 : i - 6] for a, _ in epoch)
            sizes, durations = zip(*waves[i], strict=True)
            mean = statistics.mean(durations)
            if (
                statistics.mean(sizes) >= 3 * background
                and 0.025 <= mean <= 0.15
                and statistics.pstdev(durations) / mean < 0.6
                and sum(durations) >= 1
            ):
                counted.add((channel, i))
    return sorted({a[1] for a, b in itertools.permutations(counted, 2) if abs(a[1] - b[1]) <= 1})


@pytest.mark.parametrize(("fs", "block"), [(128, 10**6), (173.61, 3000)])
def test_it_agrees_with_a_plain_implementation_across_blocks(monkeypatch, fs, block):
    monkeypatch.setattr(gotman, "_SAMPLES_AT_ONCE", block)
    rng, time = np.random.default_rng(0), np.arange(round(401 * fs)) / fs
    x = eeg_like((3, len(time)))
    for onset in range(10, 400, 13):
        rhythm = rng.uniform(1, 5) * x[0].std() * np.sin(2 * np.pi * rng.uniform(2, 24) * time)
        x[rng.integers(3)] += rhythm * (abs(time - onset) < rng.uniform(1, 4))
    expected = plain_gotman(x, fs)
    assert 8 < len(expected) < 60
    assert np.flatnonzero(epochs_of(GOTMAN, recording(x, fs)).scores > 0).tolist() == expected


def test_a_window_takes_the_score_that_lasts_half_of_it():
    edges, scores = np.arange(0, 12, 2.0), np.array([5.0, -1, 3, 2, -4])
    assert held_for_half(edges, scores, [(0, 5), (5, 10), (2, 3)]).tolist() == [3, 2, -1]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return write_patients(tmp_path_factory.mktemp("patients"), 2)


def times(scans):
    return {s.whole.name: [(d.onset, d.duration) for d in s.detections] for s in scans}


def test_its_detections_depend_on_no_window_fold_rule_or_training_data(folder, tmp_path):
    dataset = core.load(folder)
    result = core.evaluate(dataset, "gotman")
    expected = times(result.events.scans)
    assert any(duration % 5 for events in expected.values() for _, duration in events)
    assert (result.events.total.found, result.events.total.false_alarms) == (4, 0)
    other_rule = GOTMAN.with_parts(events=core.part("fixed", threshold=50, least=100))
    for other in (
        core.evaluate(core.load(folder, window=7), "gotman", seed=3),
        core.evaluate(dataset, "gotman", splitter="seizure"),
        core.evaluate(dataset, other_rule),
    ):
        assert times(other.events.scans) == expected
    # Trained at another rate, on other channels, and with labels that mark calm EEG.
    for patient in (7, 8):
        edf = write_scalp(tmp_path / "other", patient, fs=64, channels=("F7", "T7", "P7"))
        events = edf.with_name(edf.name.replace("eeg.edf", "events.tsv"))
        events.write_text(events.read_text().replace("100\t30", "200\t60"))
    core.train(tmp_path / "other", "gotman").save(tmp_path / "model.json")
    model = core.load_model(tmp_path / "model.json")
    predicted = core.predict(model, dataset)
    assert times(predicted.scans.values()) == expected
    assert predicted.report.total == result.events.total
    first = predicted.detections(0)[0]
    shares = channel_attribution(model, dataset, 0, first.onset, first.duration)
    assert max(shares, key=shares.get) in ("F7", "T7")


def test_it_refuses_clips_and_tuning_and_is_offered_only_for_continuous_eeg(folder):
    clips = two_classes()
    with pytest.raises(core.InputError, match="at least 30 s"):
        core.evaluate(clips, "gotman")
    with pytest.raises(core.InputError, match="at least 30 s"):
        core.predict(core.train(folder, "gotman"), clips)
    axis = core.Axis(path="classifier.amplitude", values=(2, 3))
    with pytest.raises(core.InputError, match="cannot be tuned"):
        GOTMAN.update(tuning=core.Tuning(search="grid", axes=[axis]))
    assert (GOTMAN in quick_presets(True), GOTMAN in quick_presets(False)) == (True, False)
    assert citation(GOTMAN).startswith("Gotman 1982")


def test_time_with_the_leads_off_is_not_counted_whichever_way_it_is_run(folder, tmp_path):
    for patient in (1, 2):
        x = scalp_eeg(300, [(100, 30)], seed=patient)
        x[:, 200 * 128 :] = np.random.default_rng(patient).normal(0, 0.3, (len(x), 100 * 128))
        edf = write_scalp(tmp_path, patient)
        write_edf(edf, [edf_signal(*pair, 128) for pair in zip(x, SCALP, strict=True)])
    evaluated = core.evaluate(tmp_path, "gotman").events.total
    predicted = core.predict(core.train(folder, "gotman"), tmp_path)
    assert evaluated.hours == pytest.approx(400 / 3600)
    assert (predicted.hours, predicted.report.total) == (pytest.approx(400 / 3600), evaluated)
