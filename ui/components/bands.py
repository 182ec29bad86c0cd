"""The edges of the frequency bands that the features on show are named after."""

from collections.abc import Sequence

from core.features.bands import band_edges, band_sentence
from ui.components.messages import note
from ui.jobs import cached
from ui.jobs.context import PageContext


def note_bands(context: PageContext, columns: Sequence[str]) -> None:
    (table, _), method = cached.features(context), context.method
    owners = dict(zip(table.columns, table.families, strict=True))
    for name, family in method.members("features").items():
        its_columns = [column for column in columns if owners[column] == name]
        if sentence := band_sentence(band_edges(family, method, context.dataset.fs), its_columns):
            note(sentence)
