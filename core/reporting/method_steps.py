"""A method as the steps from signal to prediction, each with its setting in a few words."""

from collections.abc import Iterator
from dataclasses import dataclass

from ..base.parts import Value, lookup
from ..base.text import brief, capitalised, plural
from ..data.dataset import Dataset
from ..features.montage import lacks_pairs, median
from ..method import SLOTS, Method
from ..papers.presets import classifier_preset

_CHANNELS = {
    "pool": "channels pooled",
    "quantiles": "channel quantiles",
    "separate": "each channel",
    "concatenate": "channels joined",
    "first": "first channel",
}
# For parts whose labels are too long for a step, by slot and name.
_SHORT_LABELS = {
    ("montage", "median"): "Median reference",
    ("montage", "band-median"): "Median reference",
    ("montage", "difference"): "x − y",
    ("preprocessing", "bandpass"): "Band-pass",
    ("decomposition", "ewt"): "EWT",
    ("decomposition", "ewt-fixed"): "EWT rhythms",
    ("decomposition", "dwt"): "DWT",
    ("decomposition", "dtcwt"): "DT-CWT",
    ("decomposition", "emd"): "EMD",
    ("decomposition", "vmd"): "VMD",
    ("decomposition", "vmd-dwt"): "VMD-DWT",
    ("decomposition", "ssa"): "SSA",
    ("features", "ewt"): "EWT modes",
    ("features", "dtcwt"): "DT-CWT magnitudes",
    ("features", "entropy"): "Entropy",
    ("features", "rhythm"): "Rhythms",
    ("selection", "none"): "Keep all",
    ("selection", "rank-sum"): "Rank-sum",
    ("selection", "t-test"): "t-test",
    ("selection", "nca"): "NCA",
    ("outliers", "none"): "Kept",
    ("outliers", "tukey"): "Tukey",
    ("reduction", "pca"): "PCA",
    ("reduction", "lsda"): "LSDA",
    ("reduction", "autoencoder"): "Autoencoder",
    ("reduction", "signal-autoencoder"): "Signal autoencoder",
    ("classifier", "svm"): "SVM",
    ("classifier", "ls-svm"): "LS-SVM",
}


@dataclass(frozen=True)
class MethodStep:
    # The slot of the method that the step is mainly about.
    slot: str
    title: str
    setting: str


def method_steps(method: Method, dataset: Dataset | None = None) -> list[MethodStep]:
    """The steps that run on `dataset`, in order. Without one, those that run on short recordings.

    A decomposition and a reduction are listed only if the method has one.
    """
    if not method.learns:
        detector = _step(method, "classifier", "Detector", _classifier(method))
        return [
            _signal(method, dataset),
            detector,
            MethodStep("events", "Prediction", "Events, as detected"),
        ]
    if dataset and dataset.columns and not method.takes_signals:
        steps = [MethodStep("features", "Features", "The table's columns")]
        return [*steps, *_learning_steps(method)]
    return [
        *_signal_steps(method, dataset),
        *_learning_steps(method),
        _prediction(method, dataset),
    ]


def _signal(method: Method, dataset: Dataset | None) -> MethodStep:
    applied = _parts(method, "preprocessing")
    if _applies_montage(method, dataset):
        applied.insert(0, "montage")
    words = ", ".join(_short_label(method, path) for path in applied)
    setting = plural(len(applied), "step") if len(applied) > 2 else words or "As recorded"
    return _step(method, "preprocessing", "Signal", setting, "montage")


def _signal_steps(method: Method, dataset: Dataset | None) -> Iterator[MethodStep]:
    is_continuous = bool(dataset and dataset.continuous)
    yield _signal(method, dataset)

    segments = _segments(method)
    if _has_channels(method, dataset):
        segments += f", {_channels(method)}"
    elif method.segments.name == "whole":
        segments += " windows" if is_continuous else " recordings"
    yield _step(method, "segments", "Segments", segments, "channels")

    if _parts(method, "decomposition"):
        yield _step(method, "decomposition", "Modes", _short_label(method, "decomposition"))

    families = _parts(method, "features")
    if len(families) > 1:
        features = f"{len(families)} families"
    elif families:
        features = _short_label(method, *families)
    else:
        features = "None, raw modes" if _parts(method, "decomposition") else "None, raw signal"
    if is_continuous and method.has_background:
        yield _step(method, "features", "Features", f"{features} vs background", "background")
    else:
        yield _step(method, "features", "Features", features)


def _learning_steps(method: Method) -> Iterator[MethodStep]:
    if "selection" not in method.skipped_slots:
        yield _step(method, "selection", "Selection", _selection(method))
    if "outliers" not in method.skipped_slots:
        outliers = _short_label(method, "outliers")
        if (k := _fixed(method, "outliers.k")) is not None:
            outliers += f", {brief(k)} IQR"
        yield _step(method, "outliers", "Outliers", outliers)
    if _parts(method, "reduction"):
        yield _step(method, "reduction", "Reduction", _short_label(method, "reduction"))
    yield _step(method, "classifier", "Classifier", _classifier(method))


def _prediction(method: Method, dataset: Dataset | None) -> MethodStep:
    if dataset and dataset.continuous:
        rule = "fixed rule" if method.events.name == "fixed" else "tuned rule"
        return _step(method, "events", "Prediction", f"Events, {rule}")
    return _step(method, "aggregation", "Prediction", _short_label(method, "aggregation"))


def _step(method: Method, slot: str, title: str, setting: str, *more_slots: str) -> MethodStep:
    slots = (*more_slots, slot)
    if any(path.partition(".")[0] in slots for path in _tuned(method)):
        setting += ", tuned"
    return MethodStep(slot, title, setting)


def _segments(method: Method) -> str:
    if method.segments.name == "whole":
        return "Whole"
    if (length := _fixed(method, "segments.length")) is None:
        return "Equal lengths"
    size = f"{brief(length)} s" if method.segments.name == "seconds" else f"{length:,} samples"
    return f"First {size}" if _fixed(method, "segments.first_only") else size


def _channels(method: Method) -> str:
    # A model of raw signals pools nothing, and takes all the channels together.
    if method.takes_signals and method.channels.name not in ("first", "separate"):
        return "all channels"
    return _CHANNELS.get(method.channels.name) or _short_label(method, "channels")


def _selection(method: Method) -> str:
    label = _short_label(method, "selection")
    criterion = _fixed(method, "selection.keep") if "keep" in method.selection.params else "top"
    if (value := _fixed(method, f"selection.{criterion}")) is None:
        return label
    if criterion == "share":
        return f"{label}, top {100 * float(value):.3g}%"
    return f"{label}, {'p <' if criterion == 'p' else 'top'} {brief(value)}"


def _classifier(method: Method) -> str:
    is_tuned = any(path.startswith("classifier.") for path in _tuned(method))
    if not is_tuned and (preset := classifier_preset(method)):
        return preset
    label = _short_label(method, "classifier")
    if method.classifier.name == "svm" and (kernel := _fixed(method, "classifier.kernel")):
        return f"{capitalised(str(kernel))} {label}"
    return label


def _applies_montage(method: Method, dataset: Dataset | None) -> bool:
    """Two montages leave the signal as it is if its channels do not suit them."""
    if dataset and method.montage.name in ("median", "band-median"):
        kinds = {recording.channels: recording for recording in dataset.recordings}
        return any(median(recording) is not recording for recording in kinds.values())
    return method.montage.name != "none" and not (dataset and lacks_pairs(dataset, method))


def _has_channels(method: Method, dataset: Dataset | None) -> bool:
    """Whether several channels are left after the montage."""
    if not dataset or (method.montage.name == "difference" and not lacks_pairs(dataset, method)):
        return False
    return any(len(recording.channels) > 1 for recording in dataset.recordings)


def _parts(method: Method, *slots: str) -> list[str]:
    """The path of each part in these slots that does something."""
    return [
        path
        for path, part, _ in method.parts()
        if path.partition(".")[0] in slots and part.name != "none"
    ]


def _short_label(method: Method, path: str) -> str:
    slot, _, member = path.partition(".")
    name = (method.members(slot)[member] if member else getattr(method, slot)).name
    return _SHORT_LABELS.get((slot, name)) or lookup(SLOTS[slot], name).label


def _tuned(method: Method) -> list[str]:
    return [axis.path for axis in method.tuning.axes if method.tuning.is_on]


def _fixed(method: Method, path: str) -> Value | None:
    """A parameter's value, or None if the method does not have it or tunes it."""
    return method.value(path) if path in method.params() and path not in _tuned(method) else None
