"""The tables and figures of Venkateshkanna et al., reproduced."""

from collections.abc import Iterator, Sequence

import plotly.graph_objects as go

from ...base.text import points
from ...evaluation.protocol import Protocol
from ...evaluation.result import Result
from ...figures import results
from ...papers.ewt_svm import METHOD, RULE
from ...transforms.ewt import RULES
from .exhibit import Exhibit, Row, settings_of, without_search
from .printed import cells
from .scoring import SENSITIVITY, SPECIFICITY, USUAL_COLUMNS, confusions_and_roc, score_and

# The text gives figures for two rules only.
_PRINTED = {
    "locmax": cells((SENSITIVITY, SPECIFICITY), "88 84"),
    "scalespace": cells(USUAL_COLUMNS, "100 100 100 1"),
}


def exhibits(published: Protocol) -> Iterator[Exhibit]:
    protocol = without_search(published)
    yield Exhibit(
        title="Figures 5 and 6: performance by boundary rule",
        positive="seizure (set S)",
        note="The paper's text gives numbers for two of the rules. Ictal EEG has a much higher "
        "amplitude than healthy EEG, and the magnitudes of the modes reflect that wherever the "
        "boundaries fall.",
        columns=USUAL_COLUMNS,
        rows=tuple(
            Row(
                {"Rule": rule},
                _PRINTED.get(rule, {}),
                settings_of(METHOD.with_values({RULE.path: rule}), protocol),
            )
            for rule in RULES
        ),
        redo=score_and(_draw),
    )


def _draw(exhibit: Exhibit, by_rule: Sequence[Result]) -> list[go.Figure]:
    rates = {
        name.capitalize(): [points(result.metrics[name]) for result in by_rule]
        for name in ("sensitivity", "specificity")
    }
    title = "Sensitivity and specificity by boundary rule"
    *matrices, roc = confusions_and_roc(exhibit, by_rule)
    return [results.bars(RULES, rates, title, "Rate (%)", by_rule[0].info), roc, *matrices]
