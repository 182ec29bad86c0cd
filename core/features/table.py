"""The feature table of a dataset under a method. Features never see labels."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ..base.arrays import Array
from ..base.errors import InputError, Notice
from ..base.parts import lookup
from ..base.table_text import for_excel
from ..base.text import for_spreadsheet, listing, plural
from ..data.dataset import Dataset
from ..data.samples import InMemory
from ..method import Method
from ..runtime import progress
from ..runtime.parallel import is_on_cluster
from .blocks import cached_blocks
from .channels import unlike_channels
from .montage import as_seen, montage_notices, required_channels
from .raw import Segments, segment_channels
from .relative import background_notices, is_relative, relative_blocks, relative_signals
from .row_names import NAME_COLUMNS, row_names
from .segments import Cutting, plan_cutting

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class FeatureTable:
    """Rows × columns of values. Row i comes from recording `recording[i]`.

    For a method that takes raw signals, `values` are `Segments.ready()`, and there are no columns.
    """

    values: Any
    columns: tuple[str, ...]
    families: tuple[str, ...]
    recording: Array
    cutting: Cutting = field(default_factory=lambda: Cutting(None))
    # How many values are NaN, by (column, reason).
    reasons: Counter[tuple[str, str]] = field(default_factory=Counter)
    warnings: tuple[str, ...] = ()
    # The time its features took to compute, whether now or when they were cached.
    seconds: float = 0.0
    # The recordings that are shorter than a segment, by index. Nothing is trained on them.
    too_short: tuple[int, ...] = ()
    # For raw segments, their sampling rate and the names along their axis of channels.
    fs: float | None = None
    channels: tuple[str, ...] = ()

    def column(self, name: str) -> Array:
        return self.values[:, self.columns.index(name)]

    def only_rows(self, rows: Array) -> "FeatureTable":
        return replace(self, values=self.values[rows], recording=self.recording[rows])

    def to_frame(self, dataset: Dataset, method: Method) -> "pd.DataFrame":
        """The whole table that `build_table` gave for this dataset and method, with rows named."""
        import pandas as pd

        names = list(row_names(dataset, method, self.cutting, self.recording))
        about = pd.DataFrame(names, columns=NAME_COLUMNS).dropna(axis="columns", how="all")
        return pd.concat([about, pd.DataFrame(self.values, columns=self.columns)], axis="columns")

    def to_csv(self, dataset: Dataset, method: Method) -> str:
        frame = self.to_frame(dataset, method)
        names = frame.shape[1] - len(self.columns)
        frame.iloc[:, :names] = frame.iloc[:, :names].map(for_spreadsheet)
        frame = frame.rename(columns=for_spreadsheet)
        return for_excel(frame.to_csv(index=False, lineterminator="\n"))


def build_rows(dataset: Dataset, method: Method, cutting: Cutting | None = None) -> FeatureTable:
    """What the method's classifier learns from: its features, or its raw segments."""
    if not (method.takes_signals and method.learns):
        return build_table(dataset, method, cutting)
    if dataset.columns:
        raise InputError(
            f"{method.name} learns from raw signals, and {dataset.name} is a table of features. "
            "Choose another method."
        )
    cutting, notes = (cutting, ()) if cutting else plan_cutting(dataset, method.segments)
    if any(
        getattr(method, slot) != getattr(Method(), slot)
        for slot in method.skipped_slots
        if method.features
    ):
        words = "This method learns from raw segments, so its feature steps are skipped."
        notes += (Notice(words, kind="skipped-steps"),)
    seen = as_seen(dataset, method)
    recordings = relative_signals(seen, method) if is_relative(seen, method) else seen.recordings
    notes += (*montage_notices(dataset, method), *background_notices(seen, method))
    if is_on_cluster():
        # A cluster's workers share no disk, so the samples travel with their tasks.
        recordings = tuple(replace(r, samples=InMemory(r.read())) for r in recordings)
    segments, short = Segments(recordings, method, cutting), _too_short(dataset, cutting)
    return FeatureTable(
        segments.ready(),
        (),
        (),
        segments.recording,
        cutting,
        warnings=notes,
        too_short=short,
        fs=dataset.fs,
        channels=segment_channels(required_channels(dataset, method), method),
    )


def build_table(dataset: Dataset, method: Method, cutting: Cutting | None = None) -> FeatureTable:
    """Compute the families that the cache lacks, and join all into one table."""
    if not method.learns:
        raise InputError(
            f"{method.name} applies a fixed rule to the signal, so it has no features and no "
            "trained model to show. Choose another method to see these."
        )
    if method.takes_signals:
        raise InputError(
            f"{method.name} learns from raw segments inside each fold, so it has no table of "
            "features. To see features, choose another method, classifier or reduction."
        )
    if dataset.columns:
        return _ready_table(dataset)
    skipped, dataset = tuple(montage_notices(dataset, method)), as_seen(dataset, method)
    _check_channels(dataset, method)
    cutting, notes = (cutting, ()) if cutting else plan_cutting(dataset, method.segments)
    families = method.members("features")
    if is_relative(dataset, method):
        by_family = relative_blocks(dataset, method, cutting)
        notes += tuple(background_notices(dataset, method))
    else:
        by_family = cached_blocks(dataset, method, cutting, families.values())
    blocks = [by_family[family] for family in families.values()]
    pieces = [block.computed for block in blocks]
    owners = [name for name, piece in zip(families, pieces, strict=True) for _ in piece.columns]
    names = [column for piece in pieces for column in piece.columns]
    if not names:
        raise InputError(
            f"The features of {method.name} need several channels, and {dataset.name} has one. "
            "Add another feature family."
        )
    repeated = {name for name, count in Counter(names).items() if count > 1}
    reasons = sum((piece.reasons for piece in pieces), Counter())
    cautions = [*skipped, *(warning for piece in pieces for warning in piece.warnings)]
    return FeatureTable(
        np.hstack([piece.values for piece in pieces]),
        tuple(f"{n} ({o})" if n in repeated else n for n, o in zip(names, owners, strict=True)),
        tuple(owners),
        np.repeat(np.arange(len(dataset)), blocks[0].rows_per_recording),
        cutting,
        reasons,
        (*notes, *cautions, *_undefined_warnings(reasons), *_unit_warnings(dataset, method)),
        sum(block.seconds for block in blocks),
        _too_short(dataset, cutting),
    )


def precompute(dataset: Dataset, methods: Iterable[Method]) -> None:
    """Cache the features of several methods, sharing the work where their preprocessing agrees."""
    alike = defaultdict(list)
    for m in methods:
        if not (dataset.columns or m.takes_signals or is_relative(dataset, m)):
            alike[m.montage, m.channels, m.preprocessing, m.segments, m.decomposition].append(m)
    for group in progress.track(alike.values(), "Computing features"):
        seen = as_seen(dataset, group[0])
        _check_channels(seen, group[0])
        families = dict.fromkeys(family for method in group for family in method.features)
        cached_blocks(seen, group[0], plan_cutting(seen, group[0].segments)[0], families)


def _too_short(dataset: Dataset, cutting: Cutting) -> tuple[int, ...]:
    return tuple(i for i, r in enumerate(dataset.recordings) if cutting.is_short(r.n_samples))


def needs_same_channels(method: Method) -> bool:
    """Whether one of its features tells the channels apart."""
    return any(spec.takes_channel_names for _, _, spec in method.parts())


def _check_channels(dataset: Dataset, method: Method) -> None:
    """Refuse channel sets that would give recordings different columns."""
    handling = method.channels
    joint = any(lookup("feature", family.name).across_channels for family in method.features)
    by_name = handling.name == "concatenate" or needs_same_channels(method)

    def shape(channels: tuple[str, ...]) -> object:
        single = len(channels) == 1
        pair = handling.params["difference"] and len(channels) == 2
        names = channels if by_name and not single else None
        return single and (joint or handling.name == "pool"), pair, names

    kinds = {shape(r.channels): r for r in dataset.recordings}
    if len(kinds) > 1:
        one, other, *_ = kinds.values()
        raise unlike_channels(one, other)


def _ready_table(dataset: Dataset) -> FeatureTable:
    values = np.vstack([recording.read() for recording in dataset.recordings])
    empty = zip(dataset.columns, np.isnan(values).sum(axis=0).tolist(), strict=True)
    reasons = Counter({(column, "empty cell"): count for column, count in empty if count})
    return FeatureTable(
        values,
        dataset.columns,
        ("table",) * len(dataset.columns),
        np.arange(len(dataset)),
        reasons=reasons,
        warnings=(
            "The data is a table of features, so the method's signal-processing steps are skipped.",
            *_undefined_warnings(reasons),
        ),
    )


def _undefined_warnings(reasons: Counter[tuple[str, str]]) -> Iterator[str]:
    for reason in dict.fromkeys(reason for _, reason in reasons):
        counts = {column: n for (column, why), n in reasons.items() if why == reason}
        total = sum(counts.values())
        verb = "is" if total == 1 else "are"
        yield Notice(
            f"{plural(total, 'value')} {verb} undefined ({reason}) in {listing(counts)}.",
            kind="undefined",
            about=counts,
        )


def scaled_by_gain(method: Method, is_continuous: bool) -> list[str]:
    """The labels of the parts whose output changes with the amplifier's gain."""
    is_undone = method.has_background and is_continuous
    return [
        spec.label
        for _, _, spec in method.parts()
        if spec.depends_on_scale and not (is_undone and (spec.in_logs or spec.takes_signals))
    ]


def _unit_warnings(dataset: Dataset, method: Method) -> Iterator[str]:
    units = sorted({recording.unit or "no stated unit" for recording in dataset.recordings})
    specs = [lookup("feature", family.name) for family in method.features]
    scaled = scaled_by_gain(method, dataset.continuous)
    if len(units) > 1 and scaled and all(step.name != "normalise" for step in method.preprocessing):
        yield Notice(
            f"The recordings mix units ({listing(units)}), and these steps depend on the signal's "
            f"scale: {listing(scaled)}.",
            "State the unit with {unit}, or normalise.",
            kind="units",
        )
    summed = [spec.label for spec in specs if spec.depends_on_length]
    unequal = len({recording.n_samples for recording in dataset.recordings}) > 1
    if unequal and summed and method.segments.params.get("equalise") is False:
        yield f"The recordings differ in length, which affects these features: {listing(summed)}."
