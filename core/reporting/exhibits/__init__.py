"""The papers' tables and figures, reproduced. They are separate because they need Plotly."""

import functools
from dataclasses import replace

from ...data.catalog import CATALOG
from ...data.dataset import Dataset
from ...data.datasets import loading
from ...papers import PAPERS
from ...papers.reproduction import subset_note
from ...runtime import progress
from ..section import sentences
from . import ewt_svm, fdm_ann, gabani, hussain, sriraam
from .exhibit import Exhibit
from .surveyed import (
    cadfes,
    cnn,
    cumulant_lsda,
    dtcwt_anfis,
    emd_entropy,
    emd_tkeo,
    ewt_ctm,
    ssa_autoencoder,
    vmd_stacking,
)

_DECLARED = {
    "hussain": hussain.exhibits,
    "gabani": gabani.exhibits,
    "ewt-svm": ewt_svm.exhibits,
    "sriraam": sriraam.exhibits,
    "fdm-ann": fdm_ann.exhibits,
    "cumulant": fdm_ann.cumulant_exhibits,
    "dtcwt-anfis": dtcwt_anfis.exhibits,
    "emd-entropy": emd_entropy.exhibits,
    "cadfes": cadfes.exhibits,
    "ssa-autoencoder": ssa_autoencoder.exhibits,
    "cnn": cnn.exhibits,
    "vmd-stacking": vmd_stacking.exhibits,
    "ewt-ctm": ewt_ctm.exhibits,
    "emd-tkeo": emd_tkeo.exhibits,
    "cumulant-lsda": cumulant_lsda.exhibits,
}


@functools.cache
def declared(name: str, seed: int = 0) -> tuple[Exhibit, ...]:
    """The tables and figures of the preset `name`, with the paper's numbers but not yet ours."""
    return tuple(_DECLARED[name](PAPERS[name].protocol.update(seed=seed)))


def redone(name: str, index: int, dataset: Dataset, seed: int = 0) -> Exhibit:
    """One of `declared`, with our numbers and figures. Give the whole dataset, without a task."""
    exhibit = declared(name, seed)[index]
    assert exhibit.redo
    ours = exhibit.redo(exhibit, dataset)
    on_subset = list(subset_note(PAPERS[name].dataset, dataset.name))
    return replace(ours, note=sentences(ours.note, on_subset), redo=None)


def redone_tables(name: str, dataset: Dataset, seed: int = 0) -> list[Exhibit]:
    """All those of a preset's exhibits that have a table."""
    tables = {i: exhibit for i, exhibit in enumerate(declared(name, seed)) if exhibit.columns}
    done = []
    for index, table in progress.track(tables.items(), "Reproducing the paper's tables"):
        if table.data and not loading.is_available(table.data):
            needed = " ".join(CATALOG[table.data].joins)
            advice = f"Our columns need more data. Download it with `fetch {needed}`."
            done.append(replace(table, note=sentences(table.note, advice)))
        else:
            data = loading.load_named(table.data) if table.data else dataset
            done.append(redone(name, index, data, seed))
    return done
