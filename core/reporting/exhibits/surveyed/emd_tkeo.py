"""The Teager-Kaiser moments' accuracy by kernel and by mode."""

from collections.abc import Iterator

from ....base.text import fixed
from ....evaluation.protocol import Protocol
from ....papers.surveyed.emd_tkeo import METHOD, PAPER
from ..exhibit import Exhibit, Row, settings_of
from ..printed import cells
from ..scoring import ACCURACY, SENSITIVITY, SPECIFICITY, USUAL_COLUMNS, score_rows

_BY_MODE = {1: {}, 2: cells((ACCURACY, SENSITIVITY, SPECIFICITY), "88.75 87.25 89.50"), 3: {}}


def exhibits(protocol: Protocol) -> Iterator[Exhibit]:
    yield Exhibit(
        title="Accuracy by kernel",
        positive="focal",
        note="The features of the first three modes are used together.",
        columns=USUAL_COLUMNS,
        rows=tuple(
            Row(
                {"Kernel": claim.method.value("classifier.kernel")},
                {ACCURACY: claim.claimed and fixed(100 * claim.claimed, 2)},
                settings_of(claim.method, protocol),
            )
            for claim in PAPER.claims.values()
        ),
        redo=score_rows,
    )
    yield Exhibit(
        title="Accuracy by mode",
        positive="focal",
        note="The summary gives numbers only for the second mode, which it calls the best.",
        columns=USUAL_COLUMNS,
        rows=tuple(
            Row(
                {"Mode": f"IMF {mode}"},
                printed,
                settings_of(METHOD.with_values({"decomposition.only": mode}), protocol),
            )
            for mode, printed in _BY_MODE.items()
        ),
        redo=score_rows,
    )
