"""Dead stretches and changes of gain raise no event, and a long seizure is not background."""

from dataclasses import replace

import numpy as np
import pytest
import scipy

import core
from core.figures.events import review_of
from core.figures.viewer.shading import spans_by_kind
from core.prediction.ready_detector import ready_detector
from tests.helpers import SCALP, edf_signal, quick_detector, scalp_eeg, write_edf, write_scalp

FS = 128


def no_eeg(kind, seconds, n_channels=10):
    """What an amplifier records without a patient, in µV."""
    time = np.arange(seconds * FS) / FS
    noise = 0.3 * np.random.default_rng(5).normal(size=(n_channels, len(time)))
    gains = np.linspace(0.8, 1.2, n_channels)[:, None]
    return {
        "flat": 0 * noise,
        "leads off": noise,
        "amplifier noise": 10 * noise,
        "pink noise": scipy.signal.lfilter([0.5], [1, -0.8], noise),
        "mains": noise + 200 * gains * np.sin(2 * np.pi * 50 * time),
        "square": noise + 50 * gains * scipy.signal.square(2 * np.pi * time),
        "slow square": 50 * gains * scipy.signal.square(np.pi * time / 2),
        "sine": 50 * gains * np.sin(2 * np.pi * 5 * time),
    }[kind]


def scanned(model, x, unit="µV"):
    (recording,) = core.from_arrays([x], fs=FS, channels=SCALP).recordings
    return core.predict(model, core.Dataset("night", (replace(recording, unit=unit),)))


def spans(rows):
    return [(row["onset"], row["onset"] + row["duration"]) for row in rows]


@pytest.fixture(scope="module")
def trained(tmp_path_factory):
    """`recommended`, trained on seizures that are larger in every band, as real ones are."""
    folder = tmp_path_factory.mktemp("patients")
    for patient in (1, 2, 3):
        x = with_seizure(scalp_eeg(200, seed=patient), 80, 40)
        write(folder / f"sub-0{patient}.edf", x, [(80, 40, "seizure")])
    dataset = core.load(folder)
    return core.train(dataset, quick_detector(dataset))


@pytest.fixture(scope="module", params=["trained", "ready"])
def model(request):
    return request.getfixturevalue("trained") if request.param == "trained" else ready_detector()


def with_seizure(x, onset, duration):
    time = np.arange(duration * FS) / FS
    rhythm = sum(np.sin(2 * np.pi * 3.3 * k * time) / k for k in (1, 2, 3))
    during = x[:, onset * FS : (onset + duration) * FS]
    during *= 2
    during += np.outer(np.linspace(-150, 250, len(x)), rhythm)
    return x


def write(path, x, marks):
    signals = [edf_signal(row, name, FS) for row, name in zip(x.round(), SCALP, strict=True)]
    return write_edf(path, signals, marks)


def test_eeg_before_the_leads_come_off_is_no_seizure(model):
    result = scanned(model, np.hstack([scalp_eeg(720), no_eeg("leads off", 480)]))
    assert (result.events, spans(result.dead_stretches)) == ([], [(720, 1200)])


@pytest.mark.parametrize(
    "kind",
    [
        "flat",
        "leads off",
        "amplifier noise",
        "pink noise",
        "mains",
        "square",
        "slow square",
        "sine",
    ],
)
@pytest.mark.parametrize("onset", [0, 90])
def test_a_dead_stretch_is_marked_and_raises_no_event(trained, kind, onset):
    x = scalp_eeg(240)
    x[:, onset * FS : (onset + 60) * FS] = no_eeg(kind, 60)
    result = scanned(trained, x)
    assert (result.events, spans(result.dead_stretches)) == ([], [(onset, onset + 60)])


@pytest.mark.parametrize("kind", ["leads off", "square", "sine"])
def test_a_dead_stretch_is_found_in_any_unit(model, kind):
    result = scanned(model, 1e-6 * np.hstack([no_eeg(kind, 60), scalp_eeg(180)]), unit=None)
    assert (result.events, spans(result.dead_stretches)) == ([], [(0, 60)])


@pytest.mark.parametrize("gain", [1e-6, 0.01, 1000])
def test_eeg_in_a_wrongly_stated_unit_is_not_dead(trained, gain):
    result = scanned(trained, gain * with_seizure(scalp_eeg(120), 60, 30))
    assert (len(result.events), result.dead_stretches) == (1, [])


@pytest.mark.parametrize("kind", ["flat", "leads off", "square", "sine"])
def test_dead_channels_neither_raise_an_event_nor_hide_a_seizure(model, kind):
    x = with_seizure(scalp_eeg(240), 180, 30)
    x[:6, : 90 * FS] = no_eeg(kind, 90, 6)
    x[:2, 170 * FS :] = no_eeg(kind, 70, 2)
    result = scanned(model, x)
    assert result.dead_stretches == []
    assert any("Fp1 for 160 s, F7 for 160 s, T7 for 90 s" in w for w in result.warnings)
    np.testing.assert_allclose(spans(result.events), [(180, 210)], atol=5)


def test_the_edge_of_a_dead_stretch_names_no_channel(trained):
    x = scalp_eeg(240)
    x[:5, 115 * FS :] = no_eeg("leads off", 125, 5)
    x[5:, 120 * FS :] = no_eeg("leads off", 120, 5)
    result = scanned(trained, x)
    assert spans(result.dead_stretches) == [(120, 240)]
    assert not any("some channels hold no EEG" in warning for warning in result.warnings)


def test_dead_time_is_not_counted_and_is_shown(trained, tmp_path):
    x = np.hstack([scalp_eeg(120), no_eeg("amplifier noise", 60)])
    dataset = core.load(write(tmp_path / "night.edf", x, [(0, 180, "bckg")]), whole=True)
    result = core.predict(trained, dataset)
    assert 3600 * result.report.total.hours == 120
    assert "in 2.0 minutes." in result.summary
    assert spans(result.to_dict()["dead_stretches"]) == [(120, 180)]
    assert any("120 to 180 s of night" in warning for warning in result.warnings)
    header, row = (
        line.split("\t") for line in result.event_files()["night_events.tsv"].splitlines()
    )
    assert (header[-1], row[-1], row[2]) == ("deadStretches", "120-180", "bckg")
    review = review_of(result.scans[0], dataset.recordings[0], "Probability")
    assert spans_by_kind(review, 0, 180) == {"dead": [(120, 180)]}


def test_evaluation_leaves_out_dead_time(tmp_path):
    for patient in (1, 2, 3):
        write_scalp(tmp_path, patient, seconds=120, seizures=[(40, 30)])
    x = np.hstack([no_eeg("square", 60), scalp_eeg(180)])
    write(tmp_path / "sub-04.edf", x, [(0, 240, "bckg")])
    dataset = core.load(tmp_path)
    report = core.evaluate(dataset, quick_detector(dataset)).events
    score = report.by_subject["sub-04"]
    assert (3600 * score.hours, score.false_alarms) == (180, 0)
    assert [scan.whole.dead for scan in report.scans if scan.whole.dead] == [((0, 60),)]


@pytest.mark.parametrize(
    ("gain", "start", "stop"), [(2, 360, 720), (0.5, 360, 720), (10, 240, 420), (0.2, 600, 720)]
)
def test_a_change_of_gain_is_no_seizure_and_hides_none(model, gain, start, stop):
    x = with_seizure(scalp_eeg(720), 520, 30)
    x[:, start * FS : stop * FS] *= gain
    np.testing.assert_allclose(spans(scanned(model, x).events), [(520, 550)], atol=5)


@pytest.mark.parametrize(("before", "after"), [(300, 300), (180, 0)])
def test_a_long_steady_seizure_is_found_throughout(model, before, after):
    x = with_seizure(scalp_eeg(before + 1200 + after), before, 1200)
    np.testing.assert_allclose(spans(scanned(model, x).events), [(before, before + 1200)], atol=5)
