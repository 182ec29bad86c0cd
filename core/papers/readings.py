"""Run other readings of a paper. A reading takes one option of each of the paper's choices."""

import itertools
import math

import numpy as np

from ..data.dataset import Dataset
from ..data.tasks import apply_task
from ..evaluation.cost import evaluations
from ..evaluation.evaluate import evaluate
from ..evaluation.protocol import HELD_OUT, Protocol
from ..method import Method
from ..runtime import progress
from . import PAPERS
from .curve import Curve, Options, Reading, design_matrix
from .paper import Paper

# About how long one core takes to run a paper's readings.
_SECONDS = 200


def sampled_options(paper: Paper, seed: int = 0) -> list[Options]:
    """Every combination of options, or a sample of `paper.max_readings`. The preset is first.

    In a sample, a choice's options are about equally frequent, and its effect can be told apart
    from that of every other choice. If there are too few readings for that, each departs from the
    preset in one option.
    """
    sizes = [len(choice.options) for choice in paper.choices]
    if math.prod(sizes) <= paper.max_readings:
        return list(itertools.product(*map(range, sizes)))
    preset = (0,) * len(sizes)
    one_at_a_time = [
        (*preset[:place], option, *preset[place + 1 :])
        for place, size in enumerate(sizes)
        for option in range(1, size)
    ]
    if paper.max_readings <= 1 + len(one_at_a_time):
        return [preset, *one_at_a_time]
    rng = np.random.default_rng(seed)
    while True:
        balanced = (np.arange(1, paper.max_readings) % size for size in sizes)
        columns = [rng.permutation(column).tolist() for column in balanced]
        sample = list(dict.fromkeys([preset, *zip(*columns, strict=True)]))
        design = design_matrix(sample, sizes)
        if np.linalg.matrix_rank(design) == design.shape[1]:
            return sample


def as_read(paper: Paper, options: Options, seed: int = 0) -> tuple[Method, Protocol, str]:
    """The method, published protocol and task of one reading."""
    method, protocol, task = paper.method, paper.protocol.update(seed=seed), paper.task
    for choice, option in zip(paper.choices, options, strict=True):
        change = list(choice.options.values())[option]
        method = method.with_parts(**change.parts).with_values(change.values)
        protocol, task = protocol.update(**change.protocol), change.task or task
        if change.reshuffles:
            protocol = protocol.update(seed=seed ^ 1)
    return method, protocol, task


def specification_curve(name: str, dataset: Dataset, seed: int = 0) -> Curve:
    """The scores of the named paper's readings on `dataset`, as published and held out."""
    paper, readings = PAPERS[name], []
    sample = sampled_options(paper, seed)
    with evaluations(_SECONDS).running():
        for number, options in enumerate(progress.track(sample, "Running the readings"), 1):
            with progress.labelled(f"Reading {number} of {len(sample)}"):
                readings.append(_scored(paper, options, dataset, seed))
    choices = {choice.title: tuple(choice.options) for choice in paper.choices}
    return Curve(preset=name, dataset=dataset.name, choices=choices, readings=tuple(readings))


def _scored(paper: Paper, options: Options, dataset: Dataset, seed: int) -> Reading:
    method, protocol, task = as_read(paper, options, seed)
    tasked = apply_task(dataset, task)
    with progress.stage(0, 0.5):
        published = evaluate(tasked, method, protocol)
    with progress.stage(0.5, 1):
        held_out = evaluate(tasked, method, HELD_OUT.update(seed=seed))
    return Reading(options=options, published=published.accuracy, held_out=held_out.accuracy)
