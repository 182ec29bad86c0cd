"""`detect`, which scans with the detector that ships with SeizureLab."""

from dataclasses import replace

import edfio
import numpy as np
import pytest
import scipy
from epilepsy2bids.annotations import Annotations

import core
from core.prediction.ready_detector import TRAINING_PATIENTS
from tests.events.test_event_scores import assert_as_szcore_scores
from tests.helpers import eeg_like, write_edf

LEAD, LENGTH = 90, 200
# As in SzCORE's files.
AVERAGED = [
    f"{name}-Avg"
    for name in "Fp1 F3 C3 P3 O1 F7 T3 T5 Fz Cz Pz Fp2 F4 C4 P4 O2 F8 T4 T6".split()  # noqa: SIM905
]
HEADER = "onset\tduration\teventType\tconfidence\tchannels\tdateTime\trecordingDuration"


def eeg(fs=256, has_seizure=True):
    """19 channels, with a generalised seizure: 40 s of a sharp rhythm that slows from 6 to 3 Hz."""
    x, time = eeg_like((len(AVERAGED), LENGTH * 256), 3, size=8), np.arange(40 * 256) / 256
    if has_seizure:
        phase = 2 * np.pi * (6 * time - 3 * time**2 / 80) + np.arange(len(x))[:, None]
        rhythm = sum(np.sin(k * phase) / k for k in range(1, 6))
        ictal = slice(LEAD * 256, (LEAD + 40) * 256)
        x[:, ictal] = 3 * x[:, ictal] + 70 * rhythm
    return scipy.signal.resample_poly(x, fs, 256, axis=1)


def write(path, x, names=AVERAGED, fs=256):
    path.parent.mkdir(parents=True, exist_ok=True)
    signals = [
        edfio.EdfSignal(row, fs, label=name, physical_dimension="uV")
        for row, name in zip(x, names, strict=True)
    ]
    return write_edf(path, signals)


def kinds(result):
    return [getattr(warning, "kind", None) for warning in result.warnings]


def assert_finds_the_seizure(events):
    (event,) = events
    assert (event["onset"], event["duration"]) == pytest.approx((LEAD, 40), abs=15)


@pytest.mark.parametrize(
    ("fs", "gain", "montage"),
    [
        (256, 1, lambda x: (x, AVERAGED)),
        (100, 1e-6, lambda x: (x, ())),
        (500, 40, lambda x: (x[:-1] - x[1:], [f"bipolar {n}" for n in range(18)])),
        (128, 1, lambda x: (x[[6, 17]], ["T7-Cz", "T8-Cz"])),
        (200, 1e-3, lambda x: (x[[6]], ["behind the ear"])),
    ],
)
def test_any_rate_unit_and_montage_is_scanned_without_a_mismatch(fs, gain, montage):
    x, channels = montage(eeg(fs))
    result = core.detect(core.from_arrays([gain * x], fs=fs, channels=channels))
    assert_finds_the_seizure(result.events)
    assert kinds(result) == ["detector-limits"]
    assert "docs/detector.md" in result.warnings[0]


def test_channels_that_are_not_eeg_are_left_out(tmp_path):
    x, names = np.vstack([eeg(has_seizure=False)[:2], eeg()[[6]]]), ["C3", "C4", "ECG"]
    for data in write(tmp_path / "a.edf", x, names), core.from_arrays([x], fs=256, channels=names):
        result = core.detect(data)
        assert (result.recordings[0].channels, result.events) == (("C3", "C4"), [])
    chosen = core.detect(tmp_path / "a.edf", roles={"ECG": "signal"})
    assert chosen.recordings[0].channels == tuple(names)


@pytest.mark.parametrize(
    ("seconds", "fs", "channel", "reason"),
    [(41, 256, "C3", "lasts 41 s"), (90, 50, "C3", "at 50 Hz"), (90, 256, "ECG", "no EEG channel")],
)
def test_what_it_cannot_scan_is_refused_or_named(tmp_path, seconds, fs, channel, reason):
    unfit = write(tmp_path / "unfit.edf", eeg_like((1, seconds * fs)), [channel], fs)
    with pytest.raises(core.InputError, match=reason):
        core.detect(unfit)
    write(tmp_path / "night.edf", eeg())
    result = core.detect(tmp_path)
    (notice,) = (warning for warning in result.warnings if warning.kind == "not-scanned")
    assert (notice.level, notice.about, reason in notice) == ("warning", ("unfit",), True)
    assert list(result.event_files()) == ["night_events.tsv"]


def test_each_reason_for_not_scanning_is_given(tmp_path):
    write(tmp_path / "short.edf", eeg_like((1, 41 * 256)), ["C3"], 256)
    write(tmp_path / "slow.edf", eeg_like((1, 90 * 50)), ["C3"], 50)
    with pytest.raises(core.InputError, match=r"short” lasts 41 s.*slow” is sampled at 50 Hz"):
        core.detect(tmp_path)
    write(tmp_path / "night.edf", eeg())
    (notice,) = (w for w in core.detect(tmp_path).warnings if w.kind == "not-scanned")
    assert ("short” lasts 41 s" in notice, "slow” is sampled at 50 Hz" in notice) == (True, True)


def test_one_edf_gives_one_events_file_that_szcore_scores_as_we_do(cli, tmp_path):
    data, out = tmp_path / "data", tmp_path / "output"
    for subject, seizures in (("01", [(LEAD, LEAD + 40)]), ("02", [(20, 30)])):
        stem = f"sub-{subject}/ses-01/eeg/sub-{subject}_ses-01_task-szMonitoring_run-01"
        edf = write(data / f"{stem}_eeg.edf", eeg(has_seizure=subject == "01"))
        cli("detect", edf, out / f"{stem}_events.tsv")
        Annotations.loadEvents(seizures, LENGTH).saveTsv(data / f"{stem}_events.tsv")
    ictal, quiet = files = sorted(path for path in out.rglob("*") if path.is_file())
    assert all(file.read_text().startswith(HEADER) for file in files)
    assert_finds_the_seizure(Annotations.loadTsv(ictal).events)
    (row,) = Annotations.loadTsv(quiet).events
    assert (row["eventType"].value, row["onset"], row["duration"]) == ("bckg", 0, LENGTH)
    # The training sets have a sub-01 and a sub-02 too, who are other people.
    scores = cli("detect", data, "--json")["event_scores"]
    assert (scores["found"], scores["seizures"]) == (1, 2)
    assert_as_szcore_scores(data, out, scores)


def test_only_its_own_events_file_is_replaced(cli, tmp_path):
    edf, other = (write(tmp_path / name, eeg()) for name in ("night.edf", "other.edf"))
    out, before = tmp_path / "night_events.tsv", other.read_bytes()
    assert "give their folder" in cli("detect", edf, other, code=2)
    assert "--events-dir" in cli("detect", tmp_path, out, code=2)
    cli("detect", edf, out)
    assert "\tsz\t" in out.read_text()
    assert cli("detect", edf, out, "--min-duration", 100, "--json")["events"] == []
    assert "\tbckg\t" in out.read_text()
    out.write_text(reviewed := "onset\tduration\teventType\n90\t40\tsz\n")
    assert "overwritten" in cli("detect", edf, out, code=2)
    assert (out.read_text(), other.read_bytes()) == (reviewed, before)


def test_a_recording_that_is_not_scanned_is_never_written_as_background(cli, tmp_path):
    edf, out = write(tmp_path / "data/short.edf", eeg()[:, :512]), tmp_path / "out.tsv"
    assert "at least a minute" in cli("detect", edf, out, code=2)
    (header,) = out.read_text().splitlines()
    assert header.startswith(HEADER)


def test_it_needs_no_home_folder(cli, tmp_path, monkeypatch):
    """As in SzCORE's container."""
    edf = write(tmp_path / "night.edf", eeg())
    for variable in ("SEIZURELAB_CACHE", "SEIZURELAB_STATE", "SEIZURELAB_DATA"):
        monkeypatch.setenv(variable, str(edf / "nonexistent"))
    assert_finds_the_seizure(cli("detect", edf, tmp_path / "out.tsv", "--json")["events"])


def test_its_training_patients_are_known_in_the_full_corpora():
    subjects = ["chb01", "chb04", "PN14", "PN140", "sub-05"]
    data = core.from_arrays(eeg_like((5, 2, 60 * 128)), fs=128, subjects=subjects)
    result = core.detect(data)
    assert (result.of_shared_subjects, "training-corpus" in kinds(result)) == ({0, 2}, False)
    renamed = core.detect(replace(data, name="BIDS_CHB-MIT"))
    assert [w.about for w in renamed.warnings if w.kind == "training-corpus"] == [("sub-05",)]


@pytest.mark.parametrize(
    "folder", ["siena-excerpts", "chbmit-onsets", "eegmat", "guinea-bissau/sub-37"]
)
def test_its_training_recordings_are_recognised(real_samples, folder):
    result = core.detect(min((real_samples / folder).rglob("*.edf")))
    assert (result.copies, result.report, "overlap" in kinds(result)) == ({0}, None, True)


def test_the_training_patients_are_those_of_the_training_data(real_samples):
    for corpus, name in (("CHB-MIT", "chbmit-onsets"), ("Siena", "siena-excerpts")):
        numbers = {int(folder.name[4:]) for folder in (real_samples / name).glob("sub-*")}
        assert set(TRAINING_PATIENTS[corpus][1]) - {21} == numbers
