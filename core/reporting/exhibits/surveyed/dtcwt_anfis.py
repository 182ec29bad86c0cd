"""ANFIS on complex wavelets: its scores, and the membership functions that it learns."""

from collections.abc import Iterator
from dataclasses import replace

from ....data.dataset import Dataset
from ....data.info import DatasetInfo
from ....evaluation.protocol import Protocol
from ....figures.memberships import memberships
from ....inspection.fitted_models import learnt_memberships
from ....papers.surveyed.dtcwt_anfis import METHOD
from ..exhibit import Exhibit, Row, settings_of
from ..printed import cells
from ..scoring import ACCURACY, SENSITIVITY, SPECIFICITY, score_rows

_RATES = (ACCURACY, SENSITIVITY, SPECIFICITY, "PPV (%)", "NPV (%)", "MCC (%)")
_PRINTED = cells(_RATES, "99 98 100 100 98.03 98.04")


def exhibits(protocol: Protocol) -> Iterator[Exhibit]:
    by_level = METHOD.with_values({"features.dtcwt.by_level": True})
    yield Exhibit(
        title="Accuracy with two features, and with more",
        positive="focal",
        columns=_RATES,
        rows=(
            Row({"Features": "Overall mean and SD"}, _PRINTED, settings_of(METHOD, protocol)),
            Row({"Features": "Also those of each level"}, {}, settings_of(by_level, protocol)),
        ),
        redo=score_rows,
    )
    yield Exhibit(
        title="Membership functions",
        note="ANFIS is fitted to all recordings.",
        links=(settings_of(METHOD, protocol, "memberships"),),
        redo=_draw_memberships,
    )


def _draw_memberships(exhibit: Exhibit, dataset: Dataset) -> Exhibit:
    learnt = learnt_memberships(dataset, METHOD, exhibit.links[0].protocol)
    return replace(exhibit, figures=memberships(*learnt, DatasetInfo.of(dataset)))
