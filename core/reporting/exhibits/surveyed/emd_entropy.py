"""The orthonormal pair of each empirical mode, and how well each mode separates the classes."""

from collections.abc import Iterator
from dataclasses import replace

from ....base.text import fixed
from ....data.dataset import Dataset
from ....data.info import DatasetInfo
from ....evaluation.protocol import Protocol
from ....features.table import build_table
from ....figures import results
from ....figures.mode_pairs import mode_pairs
from ....figures.phase import one_of_each_class
from ....papers.surveyed.emd_entropy import METHOD
from ....stats.separation import separation
from ..exhibit import Exhibit, Row, settings_of

# The last is how much of y's mode Gram-Schmidt removes.
_MEASURES = ("SampEn", "IF variance", "Absolute correlation")


def exhibits(protocol: Protocol) -> Iterator[Exhibit]:
    by_mode = METHOD.with_values({"decomposition.features": "each"})
    with_pairs = by_mode.with_parts(features=[*METHOD.features, "coupling"])
    yield Exhibit(
        title="Class separation by mode",
        positive="focal",
        note="Each number is the rank-biserial r of one measure, on all recordings: 0 means no "
        "separation, and ±1 no overlap. The summary reports that the eighth mode is best.",
        columns=_MEASURES,
        links=(settings_of(with_pairs, protocol, "separation"),),
        redo=_by_mode,
    )
    yield Exhibit(
        title="The orthonormalised x and y channels of each mode",
        note="The mode of x is scaled to unit energy and projected out of the mode of y. The "
        "remainder is also scaled to unit energy.",
        links=(settings_of(METHOD, protocol, "decomposition"),),
        redo=_draw_pairs,
    )


def _by_mode(exhibit: Exhibit, dataset: Dataset) -> Exhibit:
    method = exhibit.links[0].method
    table = build_table(dataset, method)
    test = separation(table, dataset.y[table.recording], method).test
    effects = {name: fixed(r, 3) for name, r in zip(table.columns, test.effect, strict=True)}
    modes = [f"IMF {k + 1}" for k in range(int(METHOD.value("decomposition.modes")))]
    rows = tuple(
        Row({"Mode": mode}, ours={name: effects[f"{mode} {name}"] for name in _MEASURES})
        for mode in modes
    )
    series = {name: [abs(effects[f"{mode} {name}"]) for mode in modes] for name in _MEASURES}
    info = DatasetInfo.of(dataset)
    figure = results.bars(modes, series, exhibit.title, "Absolute rank-biserial r", info, 2)
    return replace(exhibit, rows=rows, figures=(figure,))


def _draw_pairs(exhibit: Exhibit, dataset: Dataset) -> Exhibit:
    examples = (dataset.recordings[index] for index in one_of_each_class(dataset, 0))
    figures = tuple(
        mode_pairs(recording, METHOD.decomposition, f"{title}: {recording.name}")
        for recording, title in zip(examples, DatasetInfo.of(dataset).class_titles, strict=True)
    )
    return replace(exhibit, figures=figures)
