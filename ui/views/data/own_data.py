"""Load the user's own files, after a preview in which their reading can be corrected."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import streamlit as st

from core.base.errors import InputError
from core.base.table_text import Rows, to_csv
from core.base.text import for_markdown, listing, plural
from core.data.dataset import Dataset
from core.data.groups import GROUP_WORDS
from core.data.readers import Reading
from core.data.readers.options import MAX_FILES
from core.data.tasks import apply_task, only_subject
from ui.components.account import show_account
from ui.components.charts import show_trace
from ui.components.file_picker import choose_files, read
from ui.components.guard import guard
from ui.components.messages import bullets, lead, note
from ui.components.tables import download, note_if_cut
from ui.components.widgets import button, row, single_use
from ui.jobs import cached, functions
from ui.jobs.context import PageContext
from ui.state import datasets, uploads
from ui.state.datasets import Source
from ui.state.server import is_hosted
from ui.state.session import say
from ui.state.setup import choose_data, default_setup, setup
from ui.state.staged import Staged
from ui.state.visitor import HOSTED_IDLE_SECONDS, look_at, visitor

_MAX_EDITABLE = 5000

_LABEL_SOURCES = {
    "folder": "folder names",
    "prefix": "file-name prefixes",
    "column": "label column",
}


def show(context: PageContext) -> None:
    staged, loaded = visitor().resource(Staged), datasets.user_sources().get(context.setup.data)
    choose_files(staged, ["A folder", "Files or a zip"])
    if staged.source:
        _preview(staged, read(staged))
        return
    note(
        "You can load EDF, BDF, text, CSV, .xlsx, .npy and .mat files, a table of features, or a "
        "corpus such as BIDS, CHB-MIT or TUH. Labels are taken from folder names, file-name "
        "prefixes, a label column, a manifest or annotations. The limit is "
        f"{uploads.limit_mb():,} MB and {MAX_FILES:,} files."
    )
    if is_hosted():
        note(
            "Your files are kept in memory, visible only to you, and are deleted "
            f"{HOSTED_IDLE_SECONDS // 60} minutes after you leave."
        )
    if loaded:
        with row():
            button(for_markdown(f"Change how {loaded.title} is read"), staged.stage, loaded)
            if loaded.handle in datasets.added_sources():
                _offer_removal(loaded)


def _offer_removal(source: Source) -> None:
    consequence = "The uploaded copy and your corrections will be deleted."
    if not isinstance(source.files, uploads.Upload):
        consequence = "Your corrections will be deleted. The files themselves are not touched."
    if source.options.review:
        consequence = (
            "Your decisions are kept, but you may have to give Predict the files again to use them."
        )
    with st.popover("Remove it from SeizureLab"):
        note(f"{consequence} This cannot be undone.")
        button(for_markdown(f"Yes, remove {source.title}"), _remove, source, type="primary")


def _preview(staged: Staged, reading: Reading) -> None:
    dataset, first = reading.dataset, reading.dataset.recordings[0]
    contents = f"at {first.fs:g} Hz with {plural(len(first.channels), 'channel')}"
    contents = (
        f"of {plural(len(dataset.columns), 'precomputed feature')}" if dataset.columns else contents
    )
    with row():
        with st.container():
            classes = listing(f"{count:,} {label}" for label, count in dataset.counts.items())
            lead(f"Read {plural(len(dataset), dataset.noun)} {contents}: {classes}.")
        button("Use this data", _load, staged, dataset, type="primary", icon=":material/check:")
    with st.container(), guard():
        groups, warnings, _ = cached.computed(
            "Checking the data", functions.checks, dataset, "auto"
        )
        origin = (
            f"Labels come from the {_LABEL_SOURCES.get(reading.labels_from, reading.labels_from)}. "
            f"Grouping by {GROUP_WORDS[groups.kind]} gives {plural(groups.n_groups, 'group')}."
        )
        positive = f"The positive class is {dataset.classes[-1]}."
        one_class = "There is only one class. Edit the labels below."
        bullets([f"{origin} {positive if len(dataset.classes) > 1 else one_class}", *warnings])
    show_account(dataset, staged)
    show_trace(dataset, int(dataset.y.argmax()))
    note(
        "Double-click a class to rename it, or double-click a file's label or subject to change it."
    )
    left, right = st.columns([1, 3])
    with left:
        _classes(staged, dataset)
    with right:
        _files(staged, reading)


def _classes(staged: Staged, dataset: Dataset) -> None:
    def rename(shown: Mapping[str, Any], _: str, new: str) -> None:
        assert staged.source
        names, old = staged.source.options.class_names, shown["class"]
        # The original labels that now have this name. An empty name restores them.
        originals = [label for label in (*names, old) if names.get(label, label) == old]
        changed = {**names, **dict.fromkeys(originals, new)}
        if staged.source.options.positive == old:
            staged.set_option("positive", new or None)
        staged.set_option("class_names", {label: name for label, name in changed.items() if name})

    rows = [{"class": label, "recordings": count} for label, count in dataset.counts.items()]
    _editable("classes", rows, ["class"], rename)


def _files(staged: Staged, reading: Reading) -> None:
    def correct(shown: Mapping[str, Any], column: str, new: str) -> None:
        assert staged.source
        if (file := shown["file"], column) in reading.mixed:
            remedy = " To rename a class, use the table of classes." if column == "label" else ""
            raise InputError(
                f"{file} contains several {column}s, so it cannot be given a single one.{remedy}"
            )
        changed = {**getattr(staged.source.options, f"{column}s"), file: new}
        staged.set_option(f"{column}s", {name: text for name, text in changed.items() if text})

    mixed = Counter(column for _, column in reading.mixed)
    columns = [column for column in ("label", "subject") if mixed[column] < len(reading.files)]
    _editable("files", reading.files, columns, correct)
    download("CSV", lambda: to_csv(reading.files), "files.csv", type="tertiary")


def _editable(
    name: str,
    rows: Rows,
    columns: Sequence[str],
    apply: Callable[[Mapping[str, Any], str, str], None],
) -> None:
    """An editable table. It is recreated after each edit, so it shows only accepted values."""
    head = list(rows[:_MAX_EDITABLE])

    def take_edits(state: Mapping[str, Any]) -> None:
        for place, edits in state["edited_rows"].items():
            for column, value in edits.items():
                apply(head[place], column, (value or "").strip())

    fixed_columns = [column for column in head[0] if column not in columns]
    st.data_editor(head, hide_index=True, disabled=fixed_columns, **single_use(name, take_edits))
    note_if_cut(len(head), len(rows))


def _load(staged: Staged, dataset: Dataset) -> None:
    if not staged.source:
        return
    handle, chosen = datasets.add(staged.source).handle, setup()
    try:
        only_subject(apply_task(dataset, chosen.task), chosen.subject)
        still_fits = chosen.data == handle
    except InputError:
        still_fits = False
    if not still_fits:
        choose_data(handle)
    staged.stage(None)
    look_at("tab Data", None)


def _remove(source: Source) -> None:
    datasets.remove(source)
    if source.handle not in datasets.titles():
        choose_data(default_setup().data)
    say(f"Removed {source.title}.")
