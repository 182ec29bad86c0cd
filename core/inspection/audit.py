"""The leakage audit: from a published protocol to a held-out one, one kind of leakage at a time."""

from collections.abc import Iterator
from dataclasses import dataclass

from ..data.catalog import title_of_data
from ..data.dataset import Dataset
from ..data.groups import grouping
from ..data.transfer import Transfer
from ..evaluation import leaky_steps
from ..evaluation.evaluate import evaluate
from ..evaluation.folds import fitted_to
from ..evaluation.protocol import PLAIN_TEN_FOLD, Protocol
from ..evaluation.result import Result
from ..features.table import build_rows
from ..method import Method
from ..runtime import progress


@dataclass(frozen=True, eq=False)
class Step:
    label: str
    result: Result


def audit(dataset: Dataset, method: Method, published: Protocol, held_out: Protocol) -> list[Step]:
    """Evaluate the method at each step, from the protocol `published` to `held_out`."""
    if isinstance(dataset, Transfer):
        within = held_out.update(splitter="kfold")
        with progress.stage(0, 0.9):
            steps = audit(dataset.training, method, published, within)
        label = f"Tested on {title_of_data(dataset.test.name)}"
        return [*steps, Step(label, evaluate(dataset, method, held_out))]
    with progress.stage(0, 0.1):
        is_plain = published == PLAIN_TEN_FOLD.update(seed=published.seed)
        start = "Ungrouped 10-fold" if is_plain else "As published"
        plan = [(start, published), *_removals(dataset, method, published, held_out)]
    with progress.stage(0.1, 1):
        return [
            Step(label, evaluate(dataset, method, protocol))
            for label, protocol in progress.track(plan, "Removing data leakage")
        ]


def _removals(
    dataset: Dataset, method: Method, protocol: Protocol, held_out: Protocol
) -> Iterator[tuple[str, Protocol]]:
    searches = leaky_steps.search_on_test(method, protocol).is_on
    for switch, matters, label in (
        ("score_training_rows", True, "Training rows excluded from the score"),
        ("tune_on_test", searches, "No tuning on the test data"),
        ("drop_test_outliers", method.outliers.name != "none", "Outliers kept in the test data"),
        (
            "reduce_on_all",
            leaky_steps.reduces_on_all(method, protocol),
            "Reduction fitted inside folds",
        ),
        ("select_on_all", method.selection.name != "none", "Features selected inside folds"),
    ):
        was_on = getattr(protocol, switch)
        protocol = protocol.update(**{switch: False})
        if was_on and matters:
            yield label, protocol
    sources, final = grouping(dataset, "source"), grouping(dataset, held_out.group)
    steps = []
    n_rows = len(build_rows(dataset, method).values) if method.learns else len(dataset)
    has_segments = n_rows > sources.n_groups
    if protocol.group == "none" and final.kind != "none" and has_segments:
        protocol = protocol.update(group="source")
        steps.append(("Split grouped by source", protocol))
    splitter = fitted_to(dataset, held_out).splitter
    is_given, unit = splitter == "given", "row" if held_out.unit == "row" else dataset.noun
    if final.n_groups < sources.n_groups and not is_given:
        protocol = protocol.update(group=held_out.group)
        groups = "subject" if final.kind == "subject" else "correlated recordings"
        steps.append((f"Split grouped by {groups}", protocol))
    unit_matters = protocol.unit != held_out.unit and has_segments
    if held_out.has_leakage or final.kind == "none":
        steps.append(("The chosen protocol, with data leakage", held_out))
    elif is_given:
        steps.append(("The data's predefined split", held_out))
    elif steps and protocol.splitter == splitter and not unit_matters:
        steps[-1] = steps[-1][0], held_out
    else:
        test = "Grouped folds" if splitter == "kfold" else "The chosen split"
        steps.append((f"{test}, one prediction per {unit}", held_out))
    yield from steps
