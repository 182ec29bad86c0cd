"""SeizureLab's features as a scikit-learn transformer."""

import itertools
import os
import warnings
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Self

import cloudpickle
import numpy as np
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted

from ..base import disk, parts
from ..base.arrays import Array
from ..base.errors import InputError, checking_calls
from ..base.text import choices_near, plural
from ..data import from_memory
from ..data.dataset import Dataset
from ..features.montage import as_seen
from ..features.table import FeatureTable, build_table
from ..method import Method
from ..papers.presets import PRESETS
from ..runtime.parallel import is_worker
from . import arguments, mne_arguments
from .progress_display import displaying_progress


class FeatureExtractor(TransformerMixin, BaseEstimator):
    """A scikit-learn transformer from recordings × channels × time to recordings × features.

    It gives the values of `feature_table`, and learns nothing from the data but its shape. A 2-D
    array is recordings × time, of one channel. An undefined value is NaN.

    Args:
        features: A feature family's name, a `part`, what `add_feature` returns, or a list of
            these, which are pooled over channels. Or a `Method`, a preset's name or a method file,
            whose steps up to `features` run. If those give a recording several rows, one for each
            segment or channel, the rows are laid side by side.
        fs: The sampling rate in Hz, which must be given.
        channels: The channels' names, for montages and for the names of columns.

    Attributes:
        method_: The method whose features are computed.
        recording_shape_: The number of channels and of samples that every recording must have.
    """

    def __init__(
        self, features: Any, fs: float | None = None, channels: str | Sequence[str] | None = None
    ) -> None:
        self.features = features
        self.fs = fs
        self.channels = channels

    def fit(self, X: Any, y: Any = None) -> Self:
        """Note the recordings' shape and name the columns. The labels `y` are not used."""
        method, dataset = _as_method(self.features), self._as_dataset(X)
        first = dataset.subset([0])
        table = build_table(first, method)
        self.method_, self.recording_shape_ = method, dataset.recordings[0].samples.shape
        self._columns, self._names = table.columns, _column_names(first, method, table)
        return self

    def transform(self, X: Any) -> Array:
        """Compute the features, as recordings × features."""
        check_is_fitted(self)
        dataset = self._as_dataset(X)
        if (shape := dataset.recordings[0].samples.shape) != self.recording_shape_:
            raise InputError(
                f"These recordings have {_in_words(shape)}, but the extractor was fitted to "
                f"{_in_words(self.recording_shape_)}. Give the same channels and length, or fit "
                "it again."
            )
        with displaying_progress():
            table = build_table(dataset, arguments.as_method(self.method_))
        if table.columns != self._columns:
            raise InputError(
                "These recordings give other features than those that the extractor was fitted "
                "to. If you changed its settings or your own feature, fit it again."
            )
        for notice in table.warnings:
            warnings.warn(str(notice), stacklevel=3)
        return table.values.reshape(len(dataset), len(self._names))

    def get_feature_names_out(self, input_features: Any = None) -> Array:
        """The names of the columns. They do not depend on `input_features`."""
        check_is_fitted(self)
        return np.array(self._names, object)

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.three_d_array = tags.input_tags.allow_nan = True
        return tags

    def __getstate__(self) -> dict[str, Any]:
        """Include the user's features, which another process cannot look up by name."""
        added = [spec for spec in parts.user_parts() if spec.kind == "feature"]
        # Before it is fitted, a search may still set `features` to any of them.
        if hasattr(self, "method_"):
            used = {family.name for family in self.method_.features}
            added = [spec for spec in added if spec.name in used]
        return {**super().__getstate__(), "_user_features": cloudpickle.dumps(added)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = dict(state)
        for spec in cloudpickle.loads(state.pop("_user_features")):
            # A worker may hold an earlier version. In the user's session, their definition stands.
            if is_worker() or spec.name not in parts.specs("feature"):
                parts.register(spec)
        super().__setstate__(state)

    def _as_dataset(self, signals: Any) -> Dataset:
        if mne_arguments.holds_mne(signals):
            raise InputError(
                'The signals are an MNE object. Give epochs.get_data(picks="eeg", units="uV"), '
                'and set fs=epochs.info["sfreq"].'
            )
        names = arguments.as_names(self.channels, "channels")
        if len(names) == 1 and names[0] in parts.specs("channels"):
            raise InputError(
                f"channels takes the channels' names. To combine them by {names[0]!r}, give "
                f"Method(features=..., channels={names[0]!r}) as the features."
            )
        dataset = from_memory.dataset_of(signals, None, self.fs, None, names)
        shapes = list(dict.fromkeys(recording.samples.shape for recording in dataset.recordings))
        if len(shapes) > 1:
            raise InputError(
                f"Some recordings have {_in_words(shapes[0])}, and others {_in_words(shapes[1])}. "
                "Give them one shape, or use `feature_table`."
            )
        # Private, so that the folds of a search do not fill the cache on disk.
        recordings = tuple(replace(r, name=f"recording {r.name}") for r in dataset.recordings)
        return replace(dataset, name="the array", recordings=recordings, private=True)


FeatureExtractor.__init__ = checking_calls(FeatureExtractor.__init__)  # type: ignore[method-assign]


def _as_method(features: Any) -> Method:
    families = parts.specs("feature")
    if isinstance(features, str) and features in families and features in PRESETS:
        raise InputError(
            f"{features!r} names both a feature family and a preset. Give [{features!r}] for the "
            f"family, or preset({features!r})."
        )
    if isinstance(features, str) and features not in families:
        if features.lower() not in PRESETS and not disk.exists(disk.expanded(features)):
            raise InputError(
                f"{features!r} is not a feature family, a preset or a method file. "
                + choices_near(features, [*families, *PRESETS])
            )
        return arguments.as_method(features)
    if isinstance(features, Method | os.PathLike):
        return arguments.as_method(features)
    return arguments.as_method(Method(features=arguments.as_list(features)))


def _column_names(first: Dataset, method: Method, table: FeatureTable) -> list[str]:
    """The names of one recording's values: its table's rows, one after another."""
    (recording,) = as_seen(first, method).recordings
    n_segments = table.cutting.count(recording.n_samples)
    segments = [f" (segment {n})" for n in range(1, n_segments + 1)] if n_segments > 1 else [""]
    is_by_channel = len(table.values) > n_segments
    channels = [f" ({name})" for name in recording.channels] if is_by_channel else [""]
    return [
        column + channel + segment
        for segment, channel, column in itertools.product(segments, channels, table.columns)
    ]


def _in_words(shape: tuple[int, int]) -> str:
    return f"{plural(shape[0], 'channel')} of {plural(shape[1], 'sample')}"
