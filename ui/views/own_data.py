"""Bring one's own files: see what was understood, correct it, and only then load."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, get_args

import streamlit as st

from core.data.catalog import default_name
from core.data.groups import GROUP_WORDS
from core.data.readers import Reading, ReadOptions
from core.data.readers import options as limits
from core.errors import InputError, MissingOptionError
from core.exports import to_csv
from core.text import for_markdown, listing, plural

from .. import cached, show, sources
from ..choices import choose_data
from ..server import is_hosted
from ..sources import Source
from ..study import OpenStudy
from ..visitor import HOSTED_IDLE_SECONDS, visitor
from ..widgets import attempt, bound, button, folded, look_at, row, switch
from ..wording import READ_CONTROLS, for_page
from ..work import Pending, need

_MOST_EDITABLE_FILES = 5000
_CHOICES: dict[str, Sequence[str]] = {
    "layout": list(limits.LAYOUTS),
    "labels_from": get_args(limits.LabelsFrom),
    "decimal": (".", ","),
    "unit": ("uV", "mV", "V", "nV"),
}


@dataclass
class Staged:
    """Files that are chosen but not yet loaded, and the options that have been asked for."""

    source: Source | None = None
    asked: tuple[str, ...] = ()

    def set_option(self, name: str, value: Any) -> None:
        assert self.source
        value = (
            ReadOptions.model_fields[name].get_default(call_default_factory=True)
            if value in (None, "")
            else value
        )
        self.source = replace(self.source, options=self.source.options.update(**{name: value}))


def bring(study: OpenStudy) -> None:
    staged, loaded = visitor().own(Staged), sources.own_sources().get(study.setup.data)
    if staged.source is None and loaded and study.whole_if_ready() is None:
        staged.source = loaded
    choose_files(staged, "data", ReadOptions())
    if staged.source:
        _preview(staged, read(staged), study)
        return
    show.note(
        "Text, CSV, xlsx, .npy, .mat, EDF and BDF, or a table of features. Labels come from folder "
        "names, file-name prefixes, a label column, a manifest or annotations. "
        f"Up to {limits.MOST_UPLOAD_MB:,} MB and {limits.MOST_FILES:,} files."
    )
    if is_hosted():
        show.note(
            f"Your files stay in memory, for you alone, until {HOSTED_IDLE_SECONDS // 60} minutes "
            "after you leave."
        )
    if loaded:
        with row():
            button(
                for_markdown(f"Change how {loaded.title} is read"),
                setattr,
                staged,
                "source",
                loaded,
            )
            if loaded.handle not in {source.handle for source in sources.launch_sources()}:
                button("Remove it from SeizureLab", _remove, loaded)


def choose_files(staged: Staged, key: str, options: ReadOptions) -> None:
    on_server = {source.title: source for source in sources.server_sources()}
    ways = ["A folder", "Files or a zip", *["On this machine"] * bool(on_server)]
    way = switch(
        "Bring", ways if key == "data" else [ways[1], ways[0], *ways[2:]], key=f"way {key}"
    )

    def stage(source: Source | None) -> None:
        given = source and source.options.model_dump(exclude_defaults=True)
        staged.source = source and replace(source, options=options.update(**given or {}))
        staged.asked = ()

    if way == "On this machine":
        title = staged.source.title if staged.source and staged.source.title in on_server else None
        bound(
            st.selectbox,
            "File or folder",
            f"server {key}",
            title,
            lambda name: stage(on_server.get(name)),
            options=list(on_server),
            index=None,
        )
        return
    widget = f"upload {key} {way}"

    def take() -> None:
        files = st.session_state[widget]
        if sum(file.size for file in files) > limits.MOST_UPLOAD_MB * 10**6:
            raise InputError(
                f"The upload is over {limits.MOST_UPLOAD_MB:,} MB in all. Bring less, or start "
                "with --data PATH."
            )
        contents = {file.name: file.getvalue() for file in files}
        if len(contents) < len(files):
            raise InputError("Two of the files have one name. Upload their folder, or a zip of it.")
        stage(sources.from_upload(contents) if contents else None)

    st.file_uploader(
        way,
        accept_multiple_files="directory" if way == "A folder" else True,
        key=widget,
        on_change=attempt,
        args=(take,),
        label_visibility="collapsed",
    )


def read(staged: Staged) -> Reading:
    """What the staged files hold. If they are ambiguous, ask, and raise Pending."""
    assert staged.source
    reading, message, controls = None, st.container(), st.container()
    try:
        with message:
            reading = need(staged.source.task)
    except InputError as error:
        missing = error.option if isinstance(error, MissingOptionError) else ""
        if missing in READ_CONTROLS and missing not in staged.asked:
            staged.asked += (missing,)
        (message.info if missing else message.warning)(for_page(error))
    finally:
        with controls:
            _controls(staged, reading)
    if reading is None:
        raise Pending
    return reading


def _controls(staged: Staged, reading: Reading | None) -> None:
    if staged.asked:
        with row():
            for name in staged.asked:
                _control(staged, name, reading)
    if (more := folded("Correct how it is read")).open:
        with more, row():
            for name in READ_CONTROLS:
                if name not in staged.asked:
                    _control(staged, name, reading)


def _control(staged: Staged, name: str, reading: Reading | None) -> None:
    assert staged.source
    value = getattr(staged.source.options, name)
    widget: Callable[..., Any] = st.text_input
    options: dict[str, Any] = {"width": 190, "value": None}
    if name in ("fs", "resample", "window"):
        widget, options = st.number_input, options | {"format": "%g", "step": 1.0}
    elif name == "channels":
        offered = list(dict.fromkeys([*(reading.channels if reading else ()), *value]))
        widget, value = st.multiselect, list(value)
        options = {
            "options": offered,
            "placeholder": "All",
            "accept_new_options": True,
            "width": 400,
        }
    elif name in _CHOICES:
        widget = st.selectbox
        options = {
            "options": _CHOICES[name],
            "index": None,
            "placeholder": "As in the files",
            "width": 290 if name == "layout" else 190,
        }
        options["format_func"] = lambda choice: limits.LAYOUTS.get(choice, choice)
    bound(
        widget,
        READ_CONTROLS[name],
        f"option {name}",
        value,
        lambda new: staged.set_option(name, new),
        **options,
    )


def _preview(staged: Staged, reading: Reading, study: OpenStudy) -> None:
    dataset, first = reading.dataset, reading.dataset.recordings[0]
    holds = f"at {first.fs:g} Hz with {plural(len(first.channels), 'channel')}"
    holds = f"of {plural(len(dataset.columns), 'ready feature')}" if dataset.columns else holds
    with row():
        with st.container():
            classes = listing(f"{count:,} {label}" for label, count in dataset.counts.items())
            show.lead(f"Understood: {plural(len(dataset), 'recording')} {holds}; {classes}.")
        button("Use this data", _load, staged, type="primary", icon=":material/check:")
        button("Discard", setattr, staged, "source", None, type="tertiary")
    with st.container(), show.guard():
        groups, warnings, _ = cached.checks(dataset, "auto")
        about = (
            f"Labels come from the {reading.labels_from}. There are "
            f"{plural(groups.n_groups, 'group')}, by {GROUP_WORDS[groups.kind]}."
        )
        lonely = ["There is only one class. Edit the labels below."] * (len(dataset.classes) < 2)
        show.bullets([about, *lonely, *warnings])
    show.trace(dataset, int(dataset.y.argmax()))
    _files(staged, reading)
    if reading.skipped:
        with st.expander(f"{plural(len(reading.skipped), 'file')} skipped"):
            show.table(
                [{"File": name, "Why": why} for name, why in reading.skipped.items()], "skipped"
            )


def _files(staged: Staged, reading: Reading) -> None:
    assert staged.source
    rows, key = reading.files[:_MOST_EDITABLE_FILES], f"files {staged.source.handle}"
    options = staged.source.options

    def take_edits() -> None:
        for place, edits in st.session_state[key]["edited_rows"].items():
            for column, value in edits.items():
                held = getattr(staged.source.options if staged.source else options, f"{column}s")
                changed = {**held, rows[place]["file"]: (value or "").strip()}
                staged.set_option(
                    f"{column}s", {file: text for file, text in changed.items() if text}
                )

    show.note("Double-click a label or subject to change it.")
    st.data_editor(
        list(rows),
        key=key,
        hide_index=True,
        on_change=attempt,
        args=(take_edits,),
        disabled=[column for column in rows[0] if column not in ("label", "subject")],
    )
    show.download("CSV", lambda: to_csv(reading.files), "files.csv", type="tertiary")


def _load(staged: Staged) -> None:
    assert staged.source
    sources.add(staged.source)
    choose_data(staged.source.handle)
    staged.source = None
    look_at("tab Data", "Traces")


def _remove(source: Source) -> None:
    choose_data(default_name())
    sources.remove(source)
