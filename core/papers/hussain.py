"""Hussain 2018: features from four domains, and many classifiers."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..data import catalog
from ..data.dataset import Dataset
from ..data.samples import InMemory
from ..data.tasks import apply_task
from ..evaluation.evaluate import Evaluator
from ..evaluation.protocol import PLAIN_TEN_FOLD, Protocol
from ..evaluation.result import Result
from ..features.table import build_table
from ..figures import features, results
from ..learning.classifiers.knn import DISTANCES, WEIGHTS
from ..learning.presets import CLASSIFIERS
from ..method import Axis, Method, Part, Tuning, part
from ..text import points
from ..transforms.filters import detrend
from .paper import Exhibit, Paper, beside

METHOD = Method(
    name="hussain",
    preprocessing=["denoise"],
    features=["time", "spectrum", "entropy", "wavelet-entropy", "moments"],
    classifier=part("svm", kernel="linear", scale=1),
)

# The paper's accuracies, in percent.
_TABLE_1 = {"Linear SVM": 99.0, "Cosine KNN": 97.0, "Coarse KNN": 86.5}
_TABLES_2_AND_7 = {
    "Linear SVM": (99.0, 100),
    "Quadratic SVM": (98.5, 100),
    "Fine Gaussian SVM": (98.5, 97.2),
    "Coarse Gaussian SVM": (97.0, 99.1),
    "Fine KNN": (97.5, 100),
    "Coarse KNN": (87.0, 99.1),
    "Weighted KNN": (98.0, 98.1),
    "Complex tree": (98.5, 100),
    "Medium tree": (98.5, 100),
    "Boosted trees": (94.5, None),
    "Bagged trees": (98.5, 100),
    "Subspace discriminant": (97.5, 100),
    "Subspace KNN": (98.5, 100),
}
SCALES = (1, 2, 5, 8, 10, 15, 20, 25, 30, 40, 50)
BY_SCALE = {
    "linear": (99.5, 99, 99, 98.5, 98, 96.5, 95, 92, 89, 82, 77.5),
    "quadratic": (97.5, 98.5, 99, 99, 98.5, 98, 96.5, 96, 94.5, 90.5, 85.5),
    "gaussian": (97, 98.5, 98.5, 98.5, 98.5, 98, 96.5, 96, 94.5, 90.5, 85.5),
}
_BOXES = (3, 10, 20, 30, 50)
_BY_BOX = {
    "linear": (99.5, 99.5, 99, 98.5, 98.5),
    "quadratic": (96.5,) * 5,
    "gaussian": (97.5,) * 5,
}
_TABLE_6 = (98.5, 99.5, 97, 96.5, 98, 98, 98.5, 75.5, 75.5)
_NEIGHBOURS = (1, 4, 8, 10, 20, 30, 50, 100)
_FIGURE_9 = {
    "equal": (98.5, 98.5, 97.5, 97, 96, 96, 93.5, 86.5),
    "inverse": (98.5, 98.5, 98, 97.5, 96.5, 96, 95, 90),
    "squared-inverse": (98.5, 98.5, 98.5, 98.5, 96.5, 96.5, 96, 96),
}


def _scores(evaluator: Evaluator, classifiers: list[Part]) -> list[Result]:
    return evaluator.results([METHOD.update(classifier=classifier) for classifier in classifiers])


def _exhibits(bonn: Dataset, protocol: Protocol) -> Iterator[Exhibit]:
    dataset = apply_task(bonn, "O:S")
    evaluator = Evaluator(dataset, protocol.update(tune_on_test=False))
    scene = evaluator.scene
    three = dict(zip(_TABLE_1, _scores(evaluator, [CLASSIFIERS[n] for n in _TABLE_1]), strict=True))
    yield Exhibit(
        "Table 1, Figures 6 and 7: confusion matrices and ROC curves",
        rows=tuple({"Classifier": n, **beside(r, _TABLE_1[n])} for n, r in three.items()),
        figures=(
            *(results.confusion(r.scored.confusion(), scene, n) for n, r in three.items()),
            results.roc({name: result.scored for name, result in three.items()}, scene),
        ),
    )
    yield _presets(evaluator, "Table 2: thirteen classifiers", 0)
    for number, kernel in enumerate(BY_SCALE, 3):
        yield _kernel(evaluator, number, kernel)
    found = _scores(evaluator, [part("knn", k=1, distance=distance) for distance in DISTANCES])
    yield Exhibit(
        "Table 6: nine distances, with one neighbour",
        "On real-valued features nearly all Hamming and Jaccard distances tie, so their scores "
        "depend on how ties are broken.",
        tuple(
            {"Distance": d, **beside(r, p)}
            for d, r, p in zip(DISTANCES, found, _TABLE_6, strict=True)
        ),
    )
    yield _neighbours(evaluator)
    table, linear = build_table(dataset, METHOD), three["Linear SVM"].by_recording
    y, wrong = (
        dataset.y[table.recording],
        np.isin(table.recording, linear.recording[~linear.correct]),
    )
    yield Exhibit(
        "Figures 4, 5 and 8: the features",
        "The errors marked are the linear SVM's.",
        figures=(
            features.scatter(table, y, scene, ("SDSD", "SampEn"), wrong),
            features.parallel_coordinates(table, y, scene, table.columns),
            features.class_means(table, y, scene),
        ),
    )
    yield _heart_rate(bonn, evaluator.protocol)


def _presets(evaluator: Evaluator, title: str, column: int) -> Exhibit:
    claims = {name: both[column] for name, both in _TABLES_2_AND_7.items() if both[column]}
    found = zip(claims, _scores(evaluator, [CLASSIFIERS[name] for name in claims]), strict=True)
    return Exhibit(title, rows=tuple({"Classifier": n, **beside(r, claims[n])} for n, r in found))


def _kernel(evaluator: Evaluator, number: int, kernel: str) -> Exhibit:
    settings = [*((scale, 1) for scale in SCALES), *((1, box) for box in _BOXES)]
    found = _scores(evaluator, [part("svm", kernel=kernel, scale=s, box=c) for s, c in settings])
    rows = tuple(
        {"Kernel scale": scale, "Box constraint": box, **beside(result, claim)}
        for (scale, box), result, claim in zip(
            settings, found, BY_SCALE[kernel] + _BY_BOX[kernel], strict=True
        )
    )
    series = {"Here": [points(r.accuracy) for r in found[: len(SCALES)]], "Paper": BY_SCALE[kernel]}
    title = f"Accuracy against kernel scale, {kernel} kernel"
    figure = results.lines(SCALES, series, title, ("Kernel scale", "Accuracy (%)"), evaluator.scene)
    return Exhibit(f"Table {number}: the {kernel} kernel's scale and box", "", rows, (figure,))


def _neighbours(evaluator: Evaluator) -> Exhibit:
    found = {
        w: _scores(evaluator, [part("knn", k=k, weights=w) for k in _NEIGHBOURS]) for w in WEIGHTS
    }
    rows = tuple(
        {"Weights": weights, "k": k, **beside(result, claim)}
        for weights in WEIGHTS
        for k, result, claim in zip(_NEIGHBOURS, found[weights], _FIGURE_9[weights], strict=True)
    )
    series = {weights: [points(r.accuracy) for r in found[weights]] for weights in WEIGHTS}
    titles = ("Neighbours k", "Accuracy (%)")
    figure = results.lines(
        _NEIGHBOURS, series, "Accuracy against k, by weights", titles, evaluator.scene
    )
    return Exhibit("Figure 9: neighbours and weights", "", rows, (figure,))


def _heart_rate(bonn: Dataset, protocol: Protocol) -> Exhibit:
    title = "Table 7: heart rate against seizure EEG"
    if not catalog.is_available("szdb"):
        return Exhibit(title, "This needs the szdb dataset. Download it on the Data page.")
    heart = catalog.load_named("szdb")
    detrended = (replace(r, samples=InMemory(detrend(r.read(), r.fs, 4))) for r in heart.recordings)
    seizures = bonn.subset(np.flatnonzero(bonn.y == bonn.classes.index("S")))
    both = catalog.side_by_side(
        "szdb and bonn", replace(heart, recordings=tuple(detrended)), seizures
    )
    note = (
        "Seven series of heartbeat intervals are set against 100 EEG recordings. This separates "
        "two kinds of signal, not two conditions, and always answering EEG scores 93.5%."
    )
    return replace(_presets(Evaluator(both, protocol.update(group="source")), title, 1), note=note)


PAPER = Paper(
    authors="Hussain 2018",
    summary="22 features of time, spectrum and entropy, into a linear SVM.",
    citation=(
        "Hussain 2018. Detecting epileptic seizure with different feature extracting strategies "
        "using robust machine learning classification techniques by applying advance parameter "
        "optimization approach. Cogn. Neurodyn."
    ),
    method=METHOD,
    protocol=PLAIN_TEN_FOLD.update(
        tune_on_test=True,
        search=Tuning(search="grid", axes=[Axis(path="classifier.scale", values=SCALES)]),
    ),
    dataset="bonn",
    task="O:S",
    claimed=0.995,
    shortcuts=("The kernel scale is chosen by its test score.", "Linked recordings are split."),
    assumed=(
        "Denoising uses 4 levels, a soft threshold on the details, and symmetric padding.",
        "SDANN uses 8 equal blocks.",
        "The heart-rate band edges are in cycles per sample; in Hz, two bands would be empty.",
        "The entropies use m = 2 and r = 0.2 SD.",
        "Wavelet entropies use db4 packets at level 4, thresholds 0.2 and 3, and power 1.1.",
        "Smoothness is 1 − 1/(1 + variance).",
        "Table 6 uses one neighbour.",
        "Table 7 uses RR intervals in milliseconds, in pieces as long as a Bonn recording.",
    ),
    departs=(
        "PCA is off: the paper mentions it, but gives no setting and plots raw features.",
        "Shannon entropy takes MATLAB's additive form; equation 8 is the normalised option.",
    ),
    likely_reason=(
        "One recording is half a point, so another draw of folds moves the score this much."
    ),
    exhibits=_exhibits,
    n_exhibits=9,
)
