"""Export our folds, and read back predictions that another program made on them."""

from collections import defaultdict

import numpy as np

from ..base.errors import InputError
from ..base.text import from_spreadsheet, listing, plural, readable
from ..data.dataset import Dataset
from ..data.readers.files import File
from ..data.readers.tabular.records import Record, read_records
from .evaluate import Evaluator
from .outside_scores import numbers_in, read_scores
from .predictions import Predictions
from .protocol import Protocol
from .result import Result


def fold_rows(dataset: Dataset, protocol: Protocol) -> list[dict[str, object]]:
    """One row for each recording and repeat, with the fold that tests it. Numbering starts at 1.

    A recording is in the training set of every other fold, except those listed in `unused_in`.
    `weight_in` lists its training weights as fold=weight, for folds where holding out whole groups
    changed the class proportions. The weights restore those proportions.
    """
    evaluator = Evaluator(dataset, protocol)
    groups, splits, rows = evaluator.grouping.ids, evaluator.recording_splits(), []
    for repeat in range(evaluator.protocol.repeats):
        tested_in = np.zeros(len(dataset), int)
        unused_in, weight_in = defaultdict(list), defaultdict(list)
        for split in (split for split in splits if split.repeat == repeat):
            tested_in[split.test] = split.fold + 1
            for index in np.setdiff1d(range(len(dataset)), [*split.train, *split.test]):
                unused_in[index].append(str(split.fold + 1))
            if split.prior_correction is not None:
                for index in split.train:
                    weight_in[index].append(
                        f"{split.fold + 1}={split.prior_correction[dataset.y[index]]:.4g}"
                    )
        for index, recording in enumerate(dataset.recordings):
            rows.append(
                {
                    "recording": recording.name,
                    "label": recording.label,
                    "group": int(groups[index]) + 1,
                    "repeat": repeat + 1,
                    "fold": int(tested_in[index]),
                    "unused_in": " ".join(unused_in[index]),
                    "weight_in": " ".join(weight_in[index]),
                }
            )
    return rows


def read_predictions(dataset: Dataset, protocol: Protocol, file: str, content: bytes) -> Result:
    """Score a table with a `recording` column, and a `predicted` column, class scores, or both.

    With two classes, the score of one is enough. `repeat` and `fold` are optional; if given, they
    must match those of `fold_rows`.
    """
    records = read_records(File(file, content=content), required=("recording",))
    if not records:
        raise InputError(f"{file} has a header and no predictions. Add a line for each recording.")
    index_of = {recording.name: index for index, recording in enumerate(dataset.recordings)}
    by_place: dict[tuple[int, int], Record] = {}
    counted = numbers_in(records, "repeat") if "repeat" in records[0][1] else np.ones(len(records))
    for (place, record), repeat in zip(records, counted, strict=True):
        name = from_spreadsheet(record["recording"])
        if name not in index_of:
            raise InputError(f"{place}: {name!r} is not in this task. Export the folds again.")
        if repeat not in range(1, 101):
            raise InputError(f"{place}: the repeat is {repeat:g}. Count repeats from 1.")
        if (key := (int(repeat) - 1, index_of[name])) in by_place:
            raise InputError(f"{place}: {name} is listed twice. List it once in each repeat.")
        by_place[key] = place, record
    protocol = protocol.update(repeats=max(repeat for repeat, _ in by_place) + 1)
    evaluator = Evaluator(dataset, protocol)
    splits = evaluator.recording_splits()
    places = [(split.repeat, split.fold, int(index)) for split in splits for index in split.test]
    if missing := [dataset.recordings[i].name for r, _, i in places if (r, i) not in by_place]:
        raise InputError(
            f"{file} lacks {plural(len(missing), 'prediction')} ({listing(missing, 3)}). "
            "Predict every recording, in every repeat."
        )
    rows = [by_place[repeat, index] for repeat, _, index in places]
    repeats, folds, recording = np.array(places).T
    stated = numbers_in(rows, "fold") if "fold" in rows[0][1] else folds + 1
    if len(moved := np.flatnonzero(stated != folds + 1)):
        raise InputError(
            f"{rows[moved[0]][0]}: it says fold {stated[moved[0]]:g}, but here that recording is "
            f"in fold {folds[moved[0]] + 1}. Use the task, grouping and seed of the exported folds."
        )
    scores = read_scores(file, rows, dataset.classes, repeats * (folds.max() + 1) + folds)
    groups = evaluator.grouping.ids[recording]
    scored = Predictions(recording, dataset.y[recording], scores, groups, repeats, folds)
    return evaluator.result_from(
        readable(file.rpartition("/")[2].rpartition(".")[0] or file),
        scored,
        method=None,
        is_probability=bool(scored.scores.min() >= 0 and np.allclose(scored.scores.sum(axis=1), 1)),
        method_warnings=(
            "These predictions were imported, so their training could not be checked for data "
            "leakage.",
        ),
    )
