"""The datasets that have a name."""

from dataclasses import dataclass, replace

from ..errors import InputError
from ..runtime.cache import DiskCache, code_version, fingerprint
from .dataset import Dataset
from .public import LAYOUTS, is_present, load_public
from .simulator import simulated, simulated_pairs


@dataclass(frozen=True)
class Entry:
    title: str
    about: str
    citation: str = ""
    terms: str = ""


_RESEARCH_ONLY = "The authors allow use for research and education only, with their paper cited."
_BERN = "Andrzejak, Schindler and Rummel 2012, Phys. Rev. E 86, 046206."
CATALOG = {
    "bonn": Entry(
        "Bonn",
        "500 recordings of 23.6 s: healthy, between seizures and during seizures.",
        "Andrzejak et al. 2001, Phys. Rev. E 64, 061907.",
        _RESEARCH_ONLY,
    ),
    "bern50": Entry(
        "Bern-Barcelona, 50 a class",
        "The official subset: 50 focal and 50 non-focal pairs of 20 s. It holds no seizures.",
        _BERN,
        _RESEARCH_ONLY,
    ),
    "bern": Entry(
        "Bern-Barcelona, full",
        "3,750 focal and 3,750 non-focal pairs of 20 s. It holds no seizures.",
        _BERN,
        _RESEARCH_ONLY,
    ),
    "szdb": Entry(
        "Post-ictal heart rate",
        "The beat-to-beat intervals of seven records from people with partial epilepsy.",
        "Al-Aweel et al. 1999, Neurology 53, 1590; served by PhysioNet.",
        "PhysioNet asks that you cite the paper and PhysioNet; its page gives the licence.",
    ),
    "simulated": Entry("Simulated EEG", "200 simulated recordings in five Bonn-like classes."),
    "simulated-pairs": Entry("Simulated pairs", "80 simulated pairs, focal and non-focal."),
}


def is_available(name: str) -> bool:
    return name not in LAYOUTS or is_present(name)


def default_name() -> str:
    return "bonn" if is_available("bonn") else "simulated"


def load_named(name: str) -> Dataset:
    if name in LAYOUTS:
        return load_public(name)
    if name not in CATALOG:
        raise InputError(f"There is no dataset named {name!r}. Choose from {', '.join(CATALOG)}.")
    simulate = simulated if name == "simulated" else simulated_pairs
    return DiskCache().recall(fingerprint(code_version("data"), name), simulate)


def side_by_side(name: str, first: Dataset, second: Dataset) -> Dataset:
    """Two one-channel datasets as one, sample for sample, as if at the second's rate."""
    like = second.recordings[0]
    moved = [replace(r, fs=like.fs, channels=like.channels) for r in first.recordings]
    meanings = first.meanings | second.meanings
    classes = (*first.classes, *second.classes)
    return Dataset(name, (*moved, *second.recordings), classes, meanings=meanings)
