"""A specification curve (Simonsohn, Simmons and Nelson 2020): the scores of a paper's readings."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal, get_args

import numpy as np

from ..base.arrays import Array
from ..base.formats import Frozen

Score = Literal["published", "held_out"]
# For each choice, the index of the option that is taken. Ours is 0.
Options = tuple[int, ...]


class Reading(Frozen):
    """One reading's accuracy under the paper's protocol, and held out."""

    options: Options
    published: float
    held_out: float


@dataclass(frozen=True)
class Effect:
    """How much higher a choice's `best` option scores than its `worst`, as a proportion."""

    choice: str
    best: str
    worst: str
    size: float


class Curve(Frozen):
    """The readings of one paper on the named dataset. The first is the paper's preset."""

    preset: str
    dataset: str
    # The names of each choice's options, by its title.
    choices: dict[str, tuple[str, ...]]
    readings: tuple[Reading, ...]

    @property
    def n_combinations(self) -> int:
        return math.prod(map(len, self.choices.values()))

    @property
    def changes_one_at_a_time(self) -> bool:
        return all(np.count_nonzero(reading.options) <= 1 for reading in self.readings)

    def scores(self, score: Score) -> list[float]:
        return [getattr(reading, score) for reading in self.readings]

    def span(self, score: Score) -> tuple[float, float]:
        return min(self.scores(score)), max(self.scores(score))

    def options_of(self, reading: Reading) -> dict[str, str]:
        taken = zip(self.choices.items(), reading.options, strict=True)
        return {title: names[option] for (title, names), option in taken}

    def effects(self, score: Score) -> list[Effect]:
        """Each choice's effect, largest first.

        The effects are fitted together by least squares. In a sample, the plain mean of an option's
        scores would also reflect the other options that happen to come with it.
        """
        sizes = [len(names) for names in self.choices.values()]
        design = design_matrix([reading.options for reading in self.readings], sizes)
        coefficients = iter(np.linalg.lstsq(design, self.scores(score))[0][1:])
        effects = []
        for title, names in self.choices.items():
            # Rounding keeps round-off from ordering options that tie.
            gains = np.round([0, *(next(coefficients) for _ in names[1:])], 9)
            best, worst = names[gains.argmax()], names[gains.argmin()]
            effects.append(Effect(title, best, worst, float(np.ptp(gains))))
        return sorted(effects, key=lambda effect: -effect.size)

    def to_dicts(self) -> Iterator[dict[str, Any]]:
        for place, reading in enumerate(self.readings):
            yield {
                "method": self.preset,
                "dataset": self.dataset,
                "is_preset": place == 0,
                "choices": self.options_of(reading),
                "published": reading.published,
                "held_out": reading.held_out,
            }

    def effect_dicts(self) -> Iterator[dict[str, Any]]:
        for score in get_args(Score):
            for effect in self.effects(score):
                yield {"method": self.preset, "score": score, **vars(effect)}


def design_matrix(sample: Sequence[Options], sizes: Sequence[int]) -> Array:
    """Readings × terms: a constant, then whether the reading takes each option but ours."""
    taken = np.array(sample)
    terms = [
        taken[:, place] == option for place, size in enumerate(sizes) for option in range(1, size)
    ]
    return np.column_stack([np.ones(len(taken)), *terms])
