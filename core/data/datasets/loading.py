"""Check which named datasets are available, and load one with reading options."""

from collections.abc import Callable
from dataclasses import replace

from ...base.errors import InputError
from ..catalog import CATALOG
from ..dataset import Dataset, Recording
from ..electrodes import standard_name
from ..matching import SAME_RATE
from ..readers.options import ReadOptions
from ..windows import DEFAULT_SECONDS, cut_windows
from .heart_and_seizures import heart_and_seizures
from .on_disk import is_present, load_files
from .patients_on_disk import load_patients, recordings_here
from .simulated import load_simulated

_FOR_ANY = {"fs", "resample", "channels", "whole", "positive"}
_DEFAULTS = ReadOptions()


def is_available(name: str) -> bool:
    if not (declared := CATALOG.get(name)):
        return True
    if declared.joins:
        return all(map(is_available, declared.joins))
    return bool(recordings_here(declared)) if declared.by_patient else is_present(declared)


def best_available(name: str, available: Callable[[str], bool] = is_available) -> str:
    """The name of the smallest available version of a dataset, or of its simulated substitute."""
    declared = CATALOG[name]
    return next(filter(available, (declared.subset or name, name)), declared.stand_in or name)


def default_name(available: Callable[[str], bool] = is_available) -> str:
    return best_available(next(iter(CATALOG)), available)


def load_named(name: str, options: ReadOptions = _DEFAULTS) -> Dataset:
    """Load a named dataset. Only those downloaded by patient take the options for reading files."""
    if not (declared := CATALOG.get(name)):
        raise InputError(f"There is no dataset named {name!r}. Choose from {', '.join(CATALOG)}.")
    if options.credit:
        raise InputError(f"{name} already has a credit.", "Give {credit} only for your own data.")
    if declared.by_patient:
        return replace(load_patients(declared, options), credit=declared.credit)
    if declared.joins:
        return _adjusted(heart_and_seizures(declared, *map(load_named, declared.joins)), options)
    dataset = load_files(declared) if declared.layout else load_simulated(declared)
    return _adjusted(dataset, options)


def _adjusted(dataset: Dataset, options: ReadOptions) -> Dataset:
    """Apply the options for rate and channels and, for continuous EEG, the window length."""
    allowed = _FOR_ANY | {"window"} if dataset.continuous else _FOR_ANY
    if given := options.model_dump(exclude_defaults=True).keys() - allowed:
        raise InputError(
            f"{min(given)} applies to your own files, not to {dataset.name}. Leave it out."
        )
    if options.fs and abs(options.fs / dataset.fs - 1) > SAME_RATE:
        raise InputError(
            f"{dataset.name} is sampled at {dataset.fs:g} Hz, not {options.fs:g} Hz.",
            "Leave out {fs}. To change the rate, use {resample:HZ}.",
        )
    converts = options.channels or options.resample
    if dataset.continuous and (converts or options.window or options.whole):
        return _cut_again(dataset, options)
    if converts:
        return dataset.narrowed(recordings=tuple(_convert(r, options) for r in dataset.recordings))
    return dataset


def _cut_again(dataset: Dataset, options: ReadOptions) -> Dataset:
    options = options.model_copy(update={"channels": tuple(map(standard_name, options.channels))})
    wholes = tuple(_convert(whole, options) for whole in dataset.wholes)
    if options.whole:
        return replace(dataset, recordings=wholes, classes=(), hues=(), continuous=False)
    seconds = options.window or DEFAULT_SECONDS
    windows = tuple(window for whole in wholes for window in cut_windows(whole, seconds, True))
    # Long windows can leave a class empty.
    return replace(dataset, recordings=windows, classes=(), hues=())


def _convert(recording: Recording, options: ReadOptions) -> Recording:
    chosen = recording.with_channels(options.channels or recording.channels)
    return chosen.resampled(options.resample or recording.fs)
