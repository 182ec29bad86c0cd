"""The public functions that run a study or its parts, and that write up results."""

import numbers
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..base import disk
from ..base.errors import Failure, InputError
from ..data.dataset import Dataset
from ..evaluation.result import Result
from ..experiments.ablation import USUAL_KINDS, Ablation, run_ablation
from ..experiments.benchmark import Benchmark, run_benchmark
from ..experiments.cells import USUAL_METRIC
from ..experiments.comparing import distinctly_named, with_mine
from ..experiments.comparison import Comparison
from ..experiments.entries import Entry, Loaded, as_setting, distinct
from ..experiments.experiment import Experiment
from ..experiments.plan import Plan, each_stage
from ..experiments.study.anonymous import anonymised
from ..experiments.study.file import Study
from ..experiments.transfer import TransferMatrix, run_transfer
from ..method import Method
from . import arguments, data_arguments, fits
from .arguments import MethodLike, ProtocolLike, SeveralMethods
from .loading import named_dataset

if TYPE_CHECKING:
    import plotly.graph_objects as go

    from ..reporting.section import Section

DataLike = Dataset | str | Path | Entry
SeveralData = DataLike | Sequence[DataLike] | Mapping[str, DataLike]


def benchmark(
    data: SeveralData,
    methods: SeveralMethods,
    protocol: ProtocolLike = None,
    *,
    metric: str = USUAL_METRIC,
    mine: MethodLike | None = None,
    **changes: Any,
) -> Benchmark:
    """Test each method on each dataset, and compare their ranks (Demšar 2006).

    Args:
        data: Datasets, or names and paths as `DATA[@TASK][@OPTION=VALUE]`, such as "bonn@O:S" and
            "ward@fs=256". In a dict, the keys become their titles.
        methods: Methods, presets' names or method files. No reference methods are added.
        protocol: Held out by default.
        metric: "balanced_accuracy", "accuracy", "auc", "f1", "sensitivity", "specificity", or on
            continuous EEG "event_f1".
        mine: The method to compare with each of the others, within and across the datasets.
        **changes: Fields of the protocol to alter.

    Returns:
        The `cells`, `ranks`, `ranking` and `contrasts`. A cell that cannot run has a `reason`, and
        the others still run.
    """
    listed, name = _methods(methods, mine)
    protocol = arguments.shared_protocol(protocol, changes, methods)
    metric = arguments.as_metric(metric)
    loaded = _loaded(data)
    fits.announce(
        distinctly_named(listed),
        lambda method: fits.of_benchmark(loaded, method, protocol, is_repeated=bool(name)),
    )
    return run_benchmark(loaded, listed, protocol, metric, name)


def transfer(
    data: SeveralData,
    method: MethodLike = "recommended",
    protocol: ProtocolLike = None,
    *,
    metric: str = USUAL_METRIC,
    **changes: Any,
) -> TransferMatrix:
    """Train a method on each dataset, and test it on each of the others.

    Args:
        data: Two or more datasets, as for `benchmark`. Classes are matched by name, then by
            whether they are seizures, and otherwise in order.
        method: A method, a preset's name or a method file.
        protocol: For the diagonal, which is cross-validated.
        metric: As for `benchmark`.
        **changes: Fields of the protocol to alter.

    Returns:
        The `cells`, by training and test set. A pair that cannot be matched, or whose labels are
        unrelated (seizure and focal, say), has a `reason` in place of a score.
    """
    method, metric = arguments.as_method(method), arguments.as_metric(metric)
    protocol = arguments.as_protocol(protocol, changes, method)
    loaded = _loaded(data)
    fits.announce([method], lambda method: fits.of_transfer(loaded, method, protocol))
    return run_transfer(loaded, method, protocol, metric)


def ablate(
    data: DataLike | Mapping[str, DataLike],
    method: MethodLike = "recommended",
    protocol: ProtocolLike = None,
    *,
    by: str | Sequence[str] = USUAL_KINDS,
    mode: str = "drop",
    metric: str | None = None,
    **changes: Any,
) -> Ablation:
    """Refit a method without each of its components, on the same folds.

    Args:
        data: One dataset, as for `benchmark`.
        method: A method, a preset's name or a method file.
        protocol: Held out by default. Folds are repeated three times at least.
        by: Any of "family", "step" and "channel". In a feature table, each column is a family.
        mode: "drop" each component in turn; "add" one at a time; or keep each "alone".
        metric: "accuracy" or "balanced_accuracy"; by default, the one that `evaluate` leads with.
        **changes: Fields of the protocol to alter.

    Returns:
        The `changes`, and in `verdicts` each one's paired `difference` and `interval`.
    """
    metric = None if metric is None else arguments.as_metric(metric)
    if metric not in (None, "accuracy", USUAL_METRIC):
        raise InputError(f"The metric is {metric!r}. An ablation takes accuracy or {USUAL_METRIC}.")
    (entry, dataset), *others = _loaded(data).items()
    if others:
        raise InputError("An ablation takes one dataset. For several, use `run_study`.")
    if isinstance(dataset, Failure):
        raise InputError(dataset.reason)
    method = arguments.as_method(method, dataset)
    protocol = arguments.as_protocol(protocol, changes, method)
    kinds, mode = arguments.as_names(by, "by"), arguments.as_text(mode, "The mode")
    fits.announce([method], lambda method: fits.of_ablation(dataset, method, protocol, kinds, mode))
    return run_ablation(entry, dataset, method, protocol, kinds, mode, metric)


def run_study(
    data: SeveralData,
    methods: SeveralMethods,
    protocol: ProtocolLike = None,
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
        by: What to ablate on each dataset, as for `ablate`. If empty, no ablation is run.
        mode: One or several of the modes of `ablate`.
        **changes: Fields of the protocol to alter.

    Returns:
        The `benchmark`, `transfers` and `ablations`, for `write_up` or to `save`.
    """
    listed, name = _methods(methods, mine)
    plan = Plan(
        mine=name or listed[0].name,
        metric=arguments.as_metric(metric),
        kinds=arguments.as_names(by, "by"),
        modes=arguments.as_names(mode, "mode"),
    )
    protocol = arguments.shared_protocol(protocol, changes, methods)
    loaded = _loaded(data)
    # Mine comes first, since a copy under another name is not announced.
    mine_first = sorted(distinctly_named(listed), key=lambda method: method.name != plan.mine)
    fits.announce(mine_first, lambda method: fits.of_study(loaded, method, protocol, plan))
    *_, study = each_stage(loaded, listed, protocol, plan)
    return study


def with_titles(results: Any) -> Any:
    """Replace the short names of methods by their titles, for showing results to people.

    Args:
        results: What `evaluate`, `compare`, `benchmark`, `transfer`, `ablate`, `run_study` or
            `load_study` returns.

    Returns:
        A copy in which, for example, "hussain" is "Multi-domain SVM (Hussain 2018)". Your own
        methods keep their names.
    """
    from ..reporting.titles import titled

    if not isinstance(results, Result | Comparison | Experiment | Study):
        raise InputError(
            "with_titles takes one result of `evaluate`, `compare`, `benchmark`, `transfer`, "
            "`ablate` or `run_study`."
        )
    return titled(results)


def draw(results: Any, width: float = 183, *, real_names: bool = False) -> dict[str, "go.Figure"]:
    """Draw every figure of some results, styled for print.

    Args:
        results: What `evaluate`, `compare`, `sweep`, `benchmark`, `transfer`, `ablate`, `run_study`
            or `load_study` returns; or a list of these.
        width: In millimetres. One of a journal's two columns is about 89.
        real_names: Keep the names of your patients and recordings, which are otherwise numbered.

    Returns:
        Plotly figures by name. Each one's title is in its caption, `layout.meta["caption"]`.
    """
    from ..export.for_print import for_print

    if not isinstance(width, numbers.Real) or not 40 <= float(width) <= 1000:
        raise InputError(f"The width is {width!r}. Give 40 to 1,000 millimetres.")
    sections = _titled_sections(results, real_names)
    return {item.name: for_print(item, width) for section in sections for item in section.figures}


def save_figures(results: Any, folder: str | Path, *, real_names: bool = False) -> list[Path]:
    """Write every figure as PDF, SVG and PNG at a journal's column widths, with its caption.

    Args:
        results: As for `draw`.
        folder: It is created if necessary. Only files that SeizureLab wrote are replaced.
        real_names: As for `draw`.

    Returns:
        The files written.

    Raises:
        InputError: Without the `figures` extra, or without Chrome or Chromium. Also if a file
            of the user's would be replaced, and then nothing is written.
    """
    from ..export.for_print import figure_files, figure_names

    folder = arguments.as_path(folder, "folder")
    sections = _titled_sections(results, real_names)
    disk.check_folder(folder, figure_names(sections))
    return disk.write_files(folder, figure_files(sections))


def write_up(
    results: Any, folder: str | Path, *, figures: bool = True, real_names: bool = False
) -> list[Path]:
    """Write Methods and Results for a paper: text, LaTeX tables, figures, BibTeX and a report.

    Args:
        results: As for `draw`, except a sweep, with at most one comparison and one benchmark.
        folder: It is created if necessary. Only files that SeizureLab wrote are replaced.
        figures: Whether to write figure files too, as `save_figures` does.
        real_names: As for `draw`. It keeps the recordings' dates in the study file too.

    Returns:
        The files written. `results.tex` combines them in one document.

    Raises:
        InputError: If a file of the user's would be replaced. Nothing is then written.
    """
    from ..export.report import html_report
    from ..export.write_up import write_up_files, write_up_names

    folder = arguments.as_path(folder, "folder")
    study = anonymised(Study.of(*_listed(results)), real_names)
    disk.check_folder(folder, write_up_names(study, figures))
    # `study` is already anonymised, unless real names were asked for.
    files = write_up_files(study, figures, real_names=True)
    files["report.html"] = html_report(study, real_names=True)
    files["study.json"] = study.to_json(real_names=True)
    return disk.write_files(folder, files)


def _titled_sections(results: Any, real_names: bool) -> list["Section"]:
    from ..reporting.sections import sections_of
    from ..reporting.titles import titled

    return sections_of(*titled(anonymised(_listed(results), real_names)))


def _listed(given: Any) -> tuple[Any, ...]:
    return tuple(given) if isinstance(given, list | tuple) else (given,)


def _methods(methods: SeveralMethods, mine: MethodLike | None) -> tuple[list[Method], str | None]:
    if not (listed := arguments.as_methods(methods)) and mine is None:
        raise InputError("The study has no methods. Name at least one.")
    return (listed, None) if mine is None else with_mine(listed, arguments.as_mine(mine, listed))


def _loaded(data: SeveralData) -> Loaded:
    untitled = [(None, given) for given in arguments.as_list(data)]
    titled = data.items() if isinstance(data, Mapping) else untitled
    # All are parsed before any is read, so that a typing error is reported at once.
    entries = [(_entry(given, title), given) for title, given in titled]
    return distinct((e, given if isinstance(given, Dataset) else _read(e)) for e, given in entries)


def _entry(given: DataLike, title: str | None) -> Entry:
    if not isinstance(given, Dataset | Entry):
        source = data_arguments.as_source(given)
        given = Entry.parse(named_dataset(source) or str(source))
    entry = Entry.of(given) if isinstance(given, Dataset) else given
    return entry if title is None else entry.update(name=str(title), title=str(title))


def _read(entry: Entry) -> Dataset | Failure:
    try:
        return data_arguments.load_dataset(entry.source or "", **entry.options)
    except InputError as error:
        return Failure(error.notice.update(statement=error.notice.worded(as_setting), remedy=""))
