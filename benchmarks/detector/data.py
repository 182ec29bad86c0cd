"""The detector's training sets, and the recordings that are derived from them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

import core
from core.data.dataset import SEIZURE, UNLABELLED, Dataset, Recording
from core.data.samples import InMemory
from core.data.windows import BACKGROUND, DEFAULT_SECONDS, cut_windows, events_within, live_windows

SIENA, CHB_MIT, HEADSET, EEGMAT = "siena-excerpts", "chbmit-onsets", "guinea-bissau", "eegmat"
CREDITS = {
    SIENA: "Siena Scalp EEG Database (Detti 2020), PhysioNet, CC BY 4.0",
    CHB_MIT: "CHB-MIT Scalp EEG Database (Shoeb 2009), PhysioNet, ODC-By",
    HEADSET: "EEG from Guinea-Bissau (van Hees et al. 2018), Zenodo 1252141, CC BY 4.0",
    EEGMAT: "EEG During Mental Arithmetic Tasks (Zyma et al. 2019), PhysioNet, ODC-By",
}
AS_RECORDED, TWO_CHANNELS = "as recorded", "two bipolar channels"
IN_NOISE, FOCAL = "added to headset EEG", "added to a few channels of clean EEG"
_HOSTS = {IN_NOISE: HEADSET, FOCAL: EEGMAT}
# The lowest of the sites' rates.
FS = 128.0
N_GROUPS = 5
# Its annotated seizure looks like calm EEG, probably from an error in Siena's list for PN14-3.
_MISLABELLED = SIENA, "sub-14_ses-01_task-szMonitoring_run-03_eeg"
_PAIRS = ("F7-T7", "F8-T8"), ("T7-P7", "T8-P8"), ("C3-P3", "C4-P4"), ("F3-FC5", "F4-FC6")
_LONGEST_MIXTURE_SECONDS = 160
# The most channels of a host to which the two of CHB-MIT are added.
_MAX_SPREAD = {IN_NOISE: 8, FOCAL: 5}


@dataclass(frozen=True, eq=False)
class Example:
    """A whole recording. All the people whose EEG it holds are in its `group`."""

    recording: Recording
    site: str
    group: int
    kind: str = AS_RECORDED

    @property
    def sites(self) -> set[str]:
        return {self.site, _HOSTS.get(self.kind, self.site)}

    @property
    def is_mislabelled(self) -> bool:
        return self.site == _MISLABELLED[0] and self.recording.name.endswith(_MISLABELLED[1])

    @property
    def is_for_training(self) -> bool:
        """CHB-MIT in noise is only tested, as a kind of recording that training has not seen."""
        return not self.is_mislabelled and (self.site, self.kind) != (CHB_MIT, IN_NOISE)


def examples(folder: Path) -> list[Example]:
    """The recordings of the four sites, and those derived from them.

    As recorded, only CHB-MIT has two channels, the headset has no seizures, and few seizures are
    confined to a few of many channels. The derived recordings keep a classifier from learning that.
    """
    recorded = [example for site in CREDITS for example in _of_site(folder, site)]
    rng, derived = np.random.default_rng(0), []
    for example in (e for e in recorded if not e.is_mislabelled):
        if example.site != CHB_MIT:
            derived.append(_two_channels(example, rng))
        if example.recording.events:
            derived.append(_added(example, IN_NOISE, recorded, rng))
        if example.site == CHB_MIT:
            derived.append(_added(example, FOCAL, recorded, rng))
    return recorded + derived


def as_dataset(chosen: Sequence[Example]) -> Dataset:
    """Their windows, with each group as one subject, so that no split parts a mixture's people."""
    windows: list[Recording] = []
    for example in chosen:
        whole = replace(example.recording, subject=f"group {example.group + 1}")
        windows += live_windows(whole, list(cut_windows(whole, DEFAULT_SECONDS, by_events=True)))
    return Dataset(" + ".join(CREDITS), tuple(windows), (BACKGROUND, SEIZURE), continuous=True)


def _of_site(folder: Path, site: str) -> Iterator[Example]:
    dataset = core.load(folder / site)
    for whole in dataset.wholes:
        name = f"{site}/{whole.name}"
        recording = replace(whole.resampled(FS), name=name, source=name, file=f"{name}.edf")
        yield Example(recording, site, dataset.subjects.index(whole.subject or "") % N_GROUPS)


def _two_channels(example: Example, rng: np.random.Generator) -> Example:
    recording = example.recording
    possible = [p for p in _PAIRS if set("-".join(p).split("-")) <= set(recording.channels)]
    pair = recording.with_channels(possible[rng.integers(len(possible))])
    return _derived(example, TWO_CHANNELS, pair.read(), pair.channels)


def _added(example: Example, kind: str, others: list[Example], rng: np.random.Generator) -> Example:
    """The excerpt, with its calm EEG, added to a stretch of a seizure-free host in its group."""
    hosts = [e.recording for e in others if (e.site, e.group) == (_HOSTS[kind], example.group)]
    hosts = [host for host in hosts if host.duration > _LONGEST_MIXTURE_SECONDS]
    host = hosts[rng.integers(len(hosts))]
    host = host.with_channels(name for name in host.channels if "-" not in name)
    guest = example.recording.read()[:, : int(_LONGEST_MIXTURE_SECONDS * FS)]
    guest -= guest.mean(axis=1, keepdims=True)
    start = int(rng.integers(host.n_samples - guest.shape[1]))
    x, n_channels = host.samples.read(start, start + guest.shape[1]), len(host.channels)
    if len(guest) >= n_channels:
        x += guest[rng.permutation(len(guest))[:n_channels]]
    else:
        # Each at half to full strength.
        chosen = rng.permutation(n_channels)[: rng.integers(2, _MAX_SPREAD[kind] + 1)]
        x[chosen] += guest[np.arange(len(chosen)) % 2] * rng.uniform(0.5, 1, (len(chosen), 1))
    return _derived(example, kind, x, host.channels)


def _derived(example: Example, kind: str, x: np.ndarray, channels: tuple[str, ...]) -> Example:
    original, name = example.recording, f"{kind}/{example.recording.name}"
    recording = Recording(
        name,
        UNLABELLED,
        name,
        InMemory(x),
        FS,
        channels,
        original.subject,
        original.unit,
        events=events_within(original.events, 0, x.shape[1] / FS),
        file=f"{name}.edf",
    )
    return replace(example, recording=recording, kind=kind)
