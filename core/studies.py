"""The public functions for a whole study, and for writing it up."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import disk
from .api import MethodLike, changed_protocol, load, preset
from .comparison import with_mine
from .data.dataset import Dataset
from .errors import InputError
from .evaluation.protocol import Protocol
from .experiments.ablation import USUAL_KINDS, Ablation, run_ablation
from .experiments.benchmark import Benchmark, run_benchmark
from .experiments.cells import USUAL_METRIC, checked_metric
from .experiments.entries import Entry, Loaded, as_setting, distinct
from .experiments.plan import Plan, each_stage
from .experiments.transfer import TransferMatrix, run_transfer
from .method import Method
from .presets import find_method
from .study.file import Study

if TYPE_CHECKING:
    import plotly.graph_objects as go

DataLike = Dataset | str | Path | Entry
SeveralData = Sequence[DataLike] | Mapping[str, DataLike]


def benchmark(
    data: SeveralData,
    methods: Sequence[MethodLike],
    protocol: Protocol | None = None,
    *,
    metric: str = USUAL_METRIC,
    mine: MethodLike | None = None,
    **changes: Any,
) -> Benchmark:
    """Test each method on each dataset, and compare their ranks (Demšar 2006).

    Args:
        data: Datasets, or names and paths as `DATA[@TASK][@OPTION=VALUE]`, such as "bonn@O:S" and
            "ward@fs=256". The keys of a dict are their titles.
        methods: Methods, presets' names or method files. No others are added.
        protocol: Held out by default.
        metric: "balanced_accuracy", "accuracy", "auc", "f1", "sensitivity", "specificity", or on
            continuous EEG "event_f1".
        mine: The method to set against each of the others, within and over the datasets.
        **changes: Fields of the protocol to alter.

    Returns:
        The `cells`, `ranks`, `ranking` and `contrasts`. A cell that cannot run has a `reason`, and
        the rest go on.
    """
    found, name = _methods(methods, mine)
    chosen = changed_protocol(protocol, changes), checked_metric(metric)
    return run_benchmark(_loaded(data), found, *chosen, name)


def transfer(
    data: SeveralData,
    method: MethodLike = "recommended",
    protocol: Protocol | None = None,
    *,
    metric: str = USUAL_METRIC,
    **changes: Any,
) -> TransferMatrix:
    """Train a method on each dataset, and test it on each of the others.

    Args:
        data: Two or more datasets, as for `benchmark`. Like classes match, and others in order.
        method: A method, a preset's name or a method file.
        protocol: For the diagonal, which is cross-validated.
        metric: As for `benchmark`.
        **changes: Fields of the protocol to alter.

    Returns:
        The `cells`, by training and test set. A pair that cannot be matched has a `reason`.
    """
    chosen = find_method(method), changed_protocol(protocol, changes), checked_metric(metric)
    return run_transfer(_loaded(data), *chosen)


def ablate(
    data: DataLike | Mapping[str, DataLike],
    method: MethodLike = "recommended",
    protocol: Protocol | None = None,
    *,
    by: str | Sequence[str] = USUAL_KINDS,
    mode: str = "drop",
    metric: str | None = None,
    **changes: Any,
) -> Ablation:
    """Refit a method without each of its pieces, on the same folds.

    Args:
        data: One dataset, as for `benchmark`.
        method: A method, a preset's name or a method file.
        protocol: Held out by default. Folds are repeated three times at least.
        by: Any of "family", "step" and "channel". A ready table's families are its columns.
        mode: "drop" each piece in turn; "add" one at a time; or keep each "alone".
        metric: "accuracy" or "balanced_accuracy"; by default, the one that `evaluate` leads with.
        **changes: Fields of the protocol to alter.

    Returns:
        The `changes`, and in `verdicts` each one's paired `difference` and `interval`.
    """
    if metric not in (None, "accuracy", USUAL_METRIC):
        raise InputError(f"The metric is {metric!r}. An ablation takes accuracy or {USUAL_METRIC}.")
    (entry, dataset), *others = _loaded(data if isinstance(data, Mapping) else [data]).items()
    if others:
        raise InputError("An ablation is on one dataset. For several, use `run_study`.")
    if isinstance(dataset, str):
        raise InputError(dataset)
    chosen = preset(method, dataset), changed_protocol(protocol, changes)
    return run_ablation(entry, dataset, *chosen, _listed(by), mode, metric)


def run_study(
    data: SeveralData,
    methods: Sequence[MethodLike],
    protocol: Protocol | None = None,
    *,
    mine: MethodLike | None = None,
    metric: str = USUAL_METRIC,
    by: str | Sequence[str] = USUAL_KINDS,
    mode: str | Sequence[str] = "drop",
    **changes: Any,
) -> Study:
    """Run a benchmark, and then one method's contrasts, transfer matrix and ablations.

    Args:
        data: As for `benchmark`.
        methods: As for `benchmark`.
        protocol: Held out by default.
        mine: The method that the study is about; by default the first.
        metric: As for `benchmark`.
        by: What to ablate on each dataset, as for `ablate`. Left empty, nothing is.
        mode: One or several of the modes of `ablate`.
        **changes: Fields of the protocol to alter.

    Returns:
        The `benchmark`, `transfers` and `ablations`, for `write_up` or to `save`.
    """
    found, name = _methods(methods, mine)
    plan = Plan(mine=name or found[0].name, metric=metric, kinds=_listed(by), modes=_listed(mode))
    chosen = changed_protocol(protocol, changes)
    *_, parts = each_stage(_loaded(data), found, chosen, plan)
    held = parts["benchmark"], *parts.get("transfers", ()), *parts["ablations"]
    return Study.of(*held, skipped=parts["skipped"])


def draw(results: Any, width: float = 183) -> dict[str, "go.Figure"]:
    """Draw every figure of some results, styled for print.

    Args:
        results: What `evaluate`, `compare`, `sweep`, `benchmark`, `transfer`, `ablate`, `run_study`
            or `load_study` returns; or a list of such.
        width: In millimetres. One of a journal's two columns is about 89.

    Returns:
        Plotly figures by name. Each one's title is in its caption, `layout.meta["caption"]`.
    """
    from .writeup.for_print import for_print
    from .writeup.sections import sections_of

    if not 40 <= width <= 1000:
        raise InputError(f"The width is {width!r}. Give 40 to 1,000 millimetres.")
    sections = sections_of(*_listed(results))
    return {item.name: for_print(item, width) for section in sections for item in section.figures}


def save_figures(results: Any, folder: str | Path) -> list[Path]:
    """Write every figure as PDF, SVG and PNG at a journal's column widths, with its caption.

    Args:
        results: As for `draw`.
        folder: It is made if need be. Files of the same names are replaced.

    Returns:
        The files written.

    Raises:
        InputError: Without the `figures` extra, or without Chrome or Chromium.
    """
    from .writeup.for_print import figure_files
    from .writeup.sections import sections_of

    return _written(folder, figure_files(sections_of(*_listed(results))))


def write_up(results: Any, folder: str | Path, *, figures: bool = True) -> list[Path]:
    """Write a results section: LaTeX tables, a methods paragraph, BibTeX, figures and a report.

    Args:
        results: As for `draw`, but for a sweep. They may hold one comparison and one benchmark.
        folder: It is made if need be. Files of the same names are replaced.
        figures: Whether to write figure files too, as `save_figures` does.

    Returns:
        The files written. `results.tex` sets them all in one document.
    """
    from .report import html_report
    from .writeup.files import write_up_files

    study = Study.of(*_listed(results))
    whole = {"report.html": html_report(study), "study.json": study.to_json()}
    return _written(folder, write_up_files(study, figures) | whole)


def _listed(given: Any) -> tuple[Any, ...]:
    return tuple(given) if isinstance(given, list | tuple) else (given,)


def _methods(
    methods: Sequence[MethodLike], mine: MethodLike | None
) -> tuple[list[Method], str | None]:
    if not (found := [find_method(method) for method in _listed(methods)]) and mine is None:
        raise InputError("The study has no methods. Name at least one.")
    return (found, None) if mine is None else with_mine(found, mine)


def _loaded(data: SeveralData) -> Loaded:
    titled = data.items() if isinstance(data, Mapping) else [(None, d) for d in _listed(data)]
    # All are parsed before any is read, so that a slip is refused at once.
    entries = [(_entry(given, title), given) for title, given in titled]
    return distinct((e, given if isinstance(given, Dataset) else _read(e)) for e, given in entries)


def _entry(given: DataLike, title: str | None) -> Entry:
    if not isinstance(given, DataLike):
        raise InputError(
            f"A {type(given).__name__} is no dataset. Give a name, a path or a Dataset."
        )
    if isinstance(given, str | Path):
        given = Entry.parse(str(given))
    entry = Entry.of(given) if isinstance(given, Dataset) else given
    return entry if title is None else entry.update(name=str(title), title=str(title))


def _read(entry: Entry) -> Dataset | str:
    try:
        return load(entry.source or "", **entry.options)
    except InputError as error:
        return error.notice.update(statement=error.notice.worded(as_setting), remedy="")


def _written(folder: str | Path, files: Mapping[str, str | bytes]) -> list[Path]:
    disk.write_files(folder := disk.expanded(folder), files)
    return [folder / name for name in files]
