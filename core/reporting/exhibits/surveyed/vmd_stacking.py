"""ROC curves with and without stacking, in each domain."""

from collections.abc import Iterator, Sequence

import plotly.graph_objects as go

from ....evaluation.protocol import Protocol
from ....evaluation.result import Result
from ....figures import results
from ....papers.surveyed.vmd_stacking import METHOD, UNSTACKED
from ..exhibit import Exhibit, Row, settings_of
from ..printed import cells
from ..scoring import ACCURACY, USUAL_COLUMNS, score_and

_DOMAINS = {"vmd": "VMD", "dwt": "DWT", "vmd-dwt": "VMD-DWT", "all": "All three"}
_FORMS = {"Standalone": (UNSTACKED, "91.3 0.958"), "Stacked": (METHOD, "95.2 0.989")}


def exhibits(protocol: Protocol) -> Iterator[Exhibit]:
    yield Exhibit(
        title="ROC curves with and without stacking",
        positive="focal",
        note="Each model is trained on a random 20% of the recordings, and tested on the rest.",
        columns=USUAL_COLUMNS,
        rows=tuple(
            Row(
                {"Domain": title, "Form": form},
                cells((ACCURACY, "AUC"), printed) if domain == "all" else {},
                settings_of(method.with_values({"decomposition.domain": domain}), protocol),
            )
            for domain, title in _DOMAINS.items()
            for form, (method, printed) in _FORMS.items()
        ),
        redo=score_and(_draw),
    )


def _draw(_: Exhibit, by_row: Sequence[Result]) -> list[go.Figure]:
    scored, figures = iter(result.scored for result in by_row), []
    for title in _DOMAINS.values():
        figure = results.roc({form: next(scored) for form in _FORMS}, by_row[0].info)
        figures.append(figure.update_layout(title_text=f"ROC curves: {title}"))
    return figures
