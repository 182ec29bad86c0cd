"""What a paper's specification curve shows, in sentences and tables."""

from collections.abc import Iterator
from dataclasses import dataclass

import plotly.graph_objects as go

from ..base.table_text import Rows
from ..base.text import percent, percent_range, points
from ..data.catalog import CATALOG, title_of_data
from ..figures.specification import specification_figure
from ..papers import PAPERS
from ..papers.curve import Curve, Score
from ..papers.findings import HOLDS_WITHIN, holds_up
from ..papers.paper import Paper
from ..papers.reproduction import subset_note

WHAT_A_READING_IS = (
    "A paper leaves choices open, and a reading takes one plausible option for each. The options "
    "were listed before any was run. The best reading's score is optimistic, because it is picked "
    "on the test data, so the preset stays as it is."
)
EFFECTS_NOTE = (
    "The table gives each choice's effect: the difference in accuracy between its best and worst "
    "options, in percentage points, adjusted for the other choices by least squares. Effects are "
    "not tested for significance."
)
# A smaller effect would be shown as 0.0 percentage points.
_NO_EFFECT = 0.0005


@dataclass(frozen=True, eq=False)
class AssumptionsReport:
    curve: Curve

    @property
    def paper(self) -> Paper:
        return PAPERS[self.curve.preset]

    @property
    def is_simulated(self) -> bool:
        return not CATALOG[self.curve.dataset].downloads

    @property
    def claimed(self) -> float | None:
        """Simulated data is never compared with a claim."""
        return None if self.is_simulated else self.paper.claimed

    @property
    def headline(self) -> str:
        source = "summary" if self.paper.rebuilt_from else "paper"
        return (
            f"Our {len(self.curve.readings)} readings of the {source} score "
            f"{self._span('held_out')} held out, and {self._span('published')} as published."
        )

    @property
    def sentences(self) -> list[str]:
        return [
            self._most_important(),
            *self._against_claim(),
            *subset_note(self.paper.dataset, self.curve.dataset),
            self._sampling(),
        ]

    @property
    def paragraph(self) -> str:
        return " ".join([f"{self.curve.preset}:", self.headline, *self.sentences])

    @property
    def figure(self) -> go.Figure:
        return specification_figure(self.curve, self.claimed, title_of_data(self.curve.dataset))

    @property
    def effect_rows(self) -> Rows:
        published = {effect.choice: effect.size for effect in self.curve.effects("published")}
        return [
            {
                "Choice": effect.choice,
                "Held out": points(effect.size),
                "As published": points(published[effect.choice]),
                "Our option": self.curve.choices[effect.choice][0],
                "Other options": ", ".join(self.curve.choices[effect.choice][1:]),
            }
            for effect in self.curve.effects("held_out")
        ]

    @property
    def reading_rows(self) -> Rows:
        return [
            {
                "Reading": str(number) if number > 1 else "1 (preset)",
                "As published (%)": points(reading.published),
                "Held out (%)": points(reading.held_out),
                **self.curve.options_of(reading),
            }
            for number, reading in enumerate(self.curve.readings, 1)
        ]

    def _span(self, score: Score) -> str:
        low, high = self.curve.span(score)
        return percent(low) if percent(low) == percent(high) else percent_range((low, high))

    def _most_important(self) -> str:
        effect = self.curve.effects("held_out")[0]
        if effect.size < _NO_EFFECT:
            return "No choice changes the held-out accuracy on average."
        return (
            f"The choice that matters most is “{effect.choice}”: held-out accuracy is "
            f"{points(effect.size)} percentage points higher with “{effect.best}” than with "
            f"“{effect.worst}”."
        )

    def _against_claim(self) -> Iterator[str]:
        if self.is_simulated:
            yield "Simulated data replaces the paper's dataset, so the claim is not tested."
        elif self.paper.rebuilt_from:
            yield "These are our rebuilds from a summary, so they do not test the original work."
        elif claimed := self.claimed:
            held_out, published = (
                sum(holds_up(claimed, value) for value in self.curve.scores(score))
                for score in ("held_out", "published")
            )
            near = f"within {100 * HOLDS_WITHIN:g} points of the claimed {100 * claimed:.4g}%"
            if held_out == len(self.curve.readings):
                yield f"Held out, every reading comes {near}."
            elif held_out:
                verb = "comes" if held_out == 1 else "come"
                yield f"Held out, {held_out} of the readings {verb} {near}."
            else:
                yield f"Held out, no reading comes {near}."
                if published:
                    verb = "comes" if published == 1 else "come"
                    yield f"Under the paper's protocol, {published} {verb} that close."
                yield "These choices do not explain the whole gap in held-out accuracy."

    def _sampling(self) -> str:
        total = f"{self.curve.n_combinations:,} combinations of options"
        if len(self.curve.readings) == self.curve.n_combinations:
            return f"The readings are all {total}."
        if self.curve.changes_one_at_a_time:
            return (
                f"The method is slow, so each reading changes one option. The {total} may cover a "
                "wider range."
            )
        return f"The readings are our preset and a random sample of the {total}."
