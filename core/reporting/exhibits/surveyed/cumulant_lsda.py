"""The effect of LSDA, and the data leakage from fitting it on all the data."""

from collections.abc import Iterator
from dataclasses import replace

from ....data.dataset import Dataset
from ....evaluation.protocol import Protocol
from ....method import Method
from ....papers.surveyed.cumulant_lsda import METHOD
from ..exhibit import Cells, Exhibit, Row, settings_of
from ..printed import number
from ..scoring import ACCURACY, USUAL_COLUMNS, row_results, with_scores

_REPEATS = 10


def exhibits(protocol: Protocol) -> Iterator[Exhibit]:
    repeated = protocol.update(repeats=_REPEATS)
    variants: tuple[tuple[str, Method, Protocol, Cells], ...] = (
        ("No LSDA", METHOD.with_parts(reduction="none"), repeated, {}),
        ("LSDA inside each fold", METHOD, repeated, {ACCURACY: number("99")}),
        ("LSDA on all the data", METHOD, repeated.update(reduce_on_all=True), {}),
    )
    yield Exhibit(
        title="The effect of fitting LSDA on all the data",
        positive="focal",
        note="LSDA is supervised, so fitting it before the split leaks the test labels into "
        "training. The summary does not say that the authors did this.",
        columns=USUAL_COLUMNS,
        rows=tuple(
            Row({"Reduction": name}, printed, settings_of(method, tested))
            for name, method, tested, printed in variants
        ),
        redo=_redo,
    )


def _redo(exhibit: Exhibit, dataset: Dataset) -> Exhibit:
    by_row = row_results(exhibit, dataset)
    _, inside, on_all = (result.accuracy for result in by_row)
    effect = (
        f"Over {_REPEATS} repeats, it changes the accuracy of our rebuild by "
        f"{100 * (on_all - inside):+.1f} percentage points."
    )
    return replace(with_scores(exhibit, by_row), note=f"{exhibit.note} {effect}")
