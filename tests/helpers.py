"""Small datasets that tests share."""

import json
import os
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path

import edfio
import numpy as np
import pytest
import scipy.signal

import core
from core.experiments.study.setup import Setup
from core.papers.presets import BUILT_IN, PRESETS

ROOT = Path(__file__).parent.parent
FS = 128.0
EXTRA_DIAGNOSTICS = ("Learning curve", "Difficult recordings", "Shuffled labels")
# The tabs that hold several views.
GROUPED = {
    "Feature space": ("Scatter plot", "Parallel coordinates", "Correlations", "PCA"),
    "Signal analysis": ("Decomposition", "Phase plots", "Approximate entropy"),
    "Threshold": ("Operating point", "Calibration"),
    "Tuning": ("Parameter sweep", "Optimisation"),
    "Model": ("Decision boundary", "Memberships", "Network"),
    "Diagnostics": ("Leakage audit", "Feature importance", "Subjects", *EXTRA_DIAGNOSTICS),
    "Papers and studies": ("Study", "Papers"),
}
not_on_windows = pytest.mark.skipif(os.name == "nt", reason="needs POSIX files or names")


def eeg_like(shape, seed=0, size=20.0):
    """Smooth noise, in which neighbouring samples are alike as they are in EEG."""
    return size * scipy.signal.lfilter(
        [1], [1, -0.9], np.random.default_rng(seed).normal(size=shape)
    )


def two_classes(n=40, length=512, channels=None, gain=2.0, seed=0, subjects=None):
    """Class "b" is `gain` times as large as class "a"."""
    x = eeg_like((n, channels or 1, length), seed)
    x[n // 2 :] *= gain
    labels = ["a"] * (n // 2) + ["b"] * (n - n // 2)
    return core.from_arrays(x, labels, FS, subjects=subjects)


def write_folder(folder, n=12, length=640, gain=3.0):
    """One text file a recording, in a folder for each class."""
    for index, x in enumerate(eeg_like((2 * n, length), seed=5)):
        label, size = ("normal", 1) if index < n else ("seizure", gain)
        (folder / label).mkdir(parents=True, exist_ok=True)
        np.savetxt(folder / label / f"{label[0]}{index:02}.txt", size * x, "%.3f")
    return folder


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def as_if_installed(folder):
    """Make `seizurelab.core` importable from `folder`."""
    try:
        (folder / "seizurelab").symlink_to(ROOT, target_is_directory=True)
    except OSError:
        # Windows lets few users make links.
        shutil.copytree(ROOT / "core", folder / "seizurelab" / "core")


def run_cli(*arguments, cwd=ROOT):
    command = [sys.executable, "-m", "core", *map(str, arguments)]
    env = os.environ | {"PYTHONIOENCODING": "utf-8"}
    return subprocess.run(command, cwd=cwd, env=env, capture_output=True, encoding="utf-8")


def cli_json(*arguments):
    done = run_cli(*arguments, "--json")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def edf_signal(x, label, fs=256, unit="uV"):
    """With a gain of 1, so that whole numbers are stored exactly."""
    return edfio.EdfSignal(
        np.asarray(x, float),
        fs,
        label=label,
        physical_dimension=unit,
        physical_range=(-32768, 32767),
    )


def write_edf(path, signals, annotations=None):
    marks = None if annotations is None else [edfio.EdfAnnotation(*mark) for mark in annotations]
    edfio.Edf(signals, annotations=marks).write(path)
    return path


def preset_marks(name, slow=()):
    """`make test-deep` runs those that need PyTorch, and `make test-slow` those named."""
    marks = [pytest.mark.deep] if name == "cnn" else []
    return [*marks, pytest.mark.slow] if name in slow else marks


# The others need continuous EEG.
LEARNERS = [name for name in BUILT_IN if PRESETS[name].learns]


def presets(slow=()):
    return [pytest.param(name, marks=preset_marks(name, slow)) for name in LEARNERS]


def quick(method):
    """With the same parts, which do less work."""
    less = {"classifier.features": 168, "reduction.iterations": 5, "aggregation.folds": 2}
    if method.classifier.name in ("anfis", "cnn"):
        less["classifier.epochs"] = 2
    if method.decomposition.name == "vmd-dwt":
        less |= {"decomposition.modes": 2, "decomposition.levels": 1, "features.fuzzy.scales": 1}
    return method.with_values({path: v for path, v in less.items() if path in method.params()})


def link(data, method, task="all", **protocol):
    """A page's address for a quick form of this method."""
    method = quick(core.preset(method))
    if method.tuning.is_on:
        method = method.update(tuning=method.tuning.update(evaluations=5, folds=2))
    protocol = core.Protocol(**{"folds": 2} | protocol)
    return Setup(data=data, task=task, method=method, protocol=protocol).to_query()


def as_upload(folder):
    """Its files, as a browser names them."""
    return {p.relative_to(folder.parent).as_posix(): p.read_bytes() for p in folder.rglob("*.*")}


def until(condition):
    deadline = time.monotonic() + 240
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return value


def write_eeg(path, channels=("C3", "C4"), seconds=60, marks=None, fs=64, seed=0):
    """An EDF of noise; with `marks`, an EDF+."""
    path.parent.mkdir(parents=True, exist_ok=True)
    x = eeg_like((len(channels), seconds * fs), seed).round()
    signals = [edf_signal(row, name, fs) for row, name in zip(x, channels, strict=True)]
    return write_edf(path, signals, marks)


def seizure_windows(dataset):
    return [r.onset for r in dataset.recordings if r.label == "seizure"]


def roles(dataset, kind):
    return {entry.name: entry.role for entry in dataset.account if entry.kind == kind}


SCALP = ("Fp1", "F7", "T7", "P7", "O1", "Fp2", "F8", "T8", "P8", "O2")


def scalp_eeg(seconds, seizures=(), focus=("F7", "T7"), fs=128, seed=0, channels=SCALP):
    """Noise of a size of its own in each channel, and a 5 Hz rhythm in `focus` during seizures."""
    gains = np.random.default_rng(seed).lognormal(0, 0.3, (len(channels), 1))
    x, time = eeg_like((len(channels), seconds * fs), seed), np.arange(seconds * fs) / fs
    for onset, duration in seizures:
        rhythm = 120 * np.sin(2 * np.pi * 5 * time) * ((time >= onset) & (time < onset + duration))
        x[[channels.index(name) for name in focus]] += rhythm
    return x * gains


def write_scalp(folder, patient, run=1, seconds=300, seizures=((100, 30),), **options):
    """An EDF in SzCORE's layout; with `seizures` None, one without annotations."""
    stem = folder / f"sub-{patient:02}/ses-01/eeg/sub-{patient:02}_ses-01_run-{run:02}"
    stem.parent.mkdir(parents=True, exist_ok=True)
    x = scalp_eeg(seconds, seizures or (), seed=10 * patient + run, **options).round()
    names, fs = options.get("channels", SCALP), options.get("fs", 128)
    write_edf(f"{stem}_eeg.edf", [edf_signal(*pair, fs) for pair in zip(x, names, strict=True)])
    if seizures is not None:
        rows = [(*seizure, "sz") for seizure in seizures] or [(0, seconds, "bckg")]
        lines = [f"{a}\t{b}\t{kind}\tn/a\tn/a\tn/a\t{seconds}\n" for a, b, kind in rows]
        header = "onset duration eventType confidence channels dateTime recordingDuration\n"
        Path(f"{stem}_events.tsv").write_text(header.replace(" ", "\t") + "".join(lines))
    return Path(f"{stem}_eeg.edf")


def write_patients(folder, n=4):
    """Each has two recordings with a seizure, and the first has one more without."""
    for patient in range(1, n + 1):
        write_scalp(folder, patient, 1, seizures=[(100.4, 30.3)])
        write_scalp(folder, patient, 2, seizures=[(200, 40)], focus=("F8", "T8"))
    write_scalp(folder, 1, 3, seizures=[])
    return folder


def write_unlabelled_ward(folder, n=5):
    """Five minutes of each patient, with a seizure from 60 to 100 s. The first has one at 200 s."""
    folder.mkdir(parents=True)
    names = "Fp1 F3 C3 P3 O1 F7 T7 P7 Fz Cz Pz Fp2 F4 C4 P4 O2 F8 T8 P8"
    time = np.arange(40 * 128) / 128
    for patient in range(1, n + 1):
        x = eeg_like((19, 300 * 128), patient, size=8)
        phase = 2 * np.pi * (6 * time - 3 * time**2 / 80) + np.arange(19)[:, None]
        for onset in (60, 200) if patient == 1 else (60,):
            ictal = slice(onset * 128, (onset + 40) * 128)
            x[:, ictal] = 3 * x[:, ictal] + 70 * sum(np.sin(k * phase) / k for k in range(1, 6))
        signals = [edf_signal(*pair, 128) for pair in zip(x.round(), names.split(), strict=True)]
        write_edf(folder / f"sub-{patient:02}_night.edf", signals)
    return folder


def write_detections(data, folder):
    """Another program's files for `data`, with a hit and a false alarm in each first run."""
    for marks in data.rglob("*_events.tsv"):
        events = [(103.7, 17.5, "sz"), (280, 1, "sz")] if "run-01" in marks.name else []
        events = events or [(0, 300, "bckg")]
        rows = [f"{a}\t{b}\t{kind}\tn/a\tn/a\tn/a\t300.0" for a, b, kind in events]
        (path := folder / marks.relative_to(data)).parent.mkdir(parents=True, exist_ok=True)
        path.write_text("\n".join([marks.read_text().splitlines()[0], *rows, ""]))
    return folder


def quick_detector(dataset):
    """`recommended` for this data, with few trees."""
    return core.preset("recommended", dataset).with_values({"classifier.learners": 15})


def calibrated_scores(model, recordings):
    return model.calibration(model.scores(recordings))


def write_parts(folder):
    """Four recordings of each class to train on, and three others to test."""
    for index, path in enumerate(sorted(write_folder(folder, n=7).rglob("*.txt"))):
        place = folder / ("train" if index % 7 < 4 else "test") / path.parent.name
        place.mkdir(parents=True, exist_ok=True)
        path.rename(place / path.name)
    return folder / "train", folder / "test"
