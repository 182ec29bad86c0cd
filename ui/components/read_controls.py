"""Controls for the reading options of the selected files."""

import functools
import re
from collections.abc import Callable, Sequence
from typing import Any, get_args

import streamlit as st

from core.base.errors import InputError, MissingOptionError, Notice
from core.base.text import for_markdown
from core.data.readers import Reading
from core.data.readers.options import LAYOUTS, LabelsFrom, parse_roles
from ui.components.widgets import bound, button, folded, number_box, row, select
from ui.components.wording import READ_CONTROLS
from ui.state.staged import Staged

_CHOICES: dict[str, Sequence[str]] = {
    "layout": list(LAYOUTS),
    "labels_from": get_args(LabelsFrom),
    "decimal": (".", ","),
    "unit": ("uV", "mV", "V", "nV"),
}
_ANSWERS = {
    "subject": "Use it as the patient ID",
    "feature": "Use it as a feature",
    "label": "Use it as the class label",
    "left-out": "Leave it out",
    "ignored": "Do not group by it",
}
_HELP = {
    "fs": "The sampling rate of files that do not state one.",
    "resample": "Resample all files to this rate.",
    "window": "Cut recordings into windows of this length. For annotated EEG, the default is 5 s.",
    "layout": "How the rows and columns of a table or array are arranged.",
    "labels_from": "Where each recording's class is taken from.",
    "label_column": "The name or number of the column that holds the class. The first column is 1.",
    "variable": "The variable to read from a .mat or .npz file, or the sheet of a workbook.",
    "unit": "The amplitude unit of files that do not state one.",
    "positive": "The class to detect, such as seizure. Sensitivity refers to this class.",
    "part": "Load only one part of a predefined split, such as the training set.",
    "seizure_length": "The duration to assume for seizures whose end is not annotated.",
    "reviewed": "Treat files with no seizure annotation as seizure-free.",
    "roles": "Change how a file, column, channel or event type is interpreted, as in ECG=signal.",
    "credit": (
        "Who collected the data and its terms of use, for reports and slides. This replaces any "
        "credit in dataset_description.json."
    ),
}
_WIDTH = 190


def read_controls(staged: Staged, reading: Reading | None) -> None:
    """Show the options that the reader asked for, and put the rest in an expander."""
    if staged.asked:
        with row():
            for name in staged.asked:
                _control(staged, name, reading)
    if (more := folded("Reading options")).open:
        unused = ("positive", "credit") if staged.START.whole else ()
        with more, row():
            for name in READ_CONTROLS:
                if name not in (*staged.asked, *unused):
                    _control(staged, name, reading)


def is_role_question(error: InputError) -> bool:
    """Whether `ask_role` can offer its answers as buttons."""
    return isinstance(error, MissingOptionError) and "{role:" in error.notice.remedy


def ask_role(question: Notice, set_role: Callable[[str, str], object]) -> None:
    """A question about a column or a folder, with a button for each answer."""
    st.info(for_markdown(question.statement))
    with row():
        for setting in re.findall(r"{role:(.*?)}", question.remedy):
            ((name, role),) = parse_roles([setting]).items()
            button(_ANSWERS.get(role, role.capitalize()), set_role, name, role)


def _control(staged: Staged, name: str, reading: Reading | None) -> None:
    assert staged.source
    label, key = READ_CONTROLS[name], f"option {type(staged).__name__} {name}"
    value, apply = getattr(staged.source.options, name), functools.partial(staged.set_option, name)
    help = _HELP.get(name)
    choices = dict(_CHOICES, part=reading.parts if reading else ())
    choices["positive"] = reading.dataset.classes if reading else ()
    if name in ("fs", "resample", "window", "seizure_length"):
        number_box(label, key, value, apply, width=_WIDTH, help=help)
    elif name == "reviewed":
        bound(st.toggle, label, key, value, apply, help=help)
    elif name == "channels":
        _several(
            label, key, list(value), apply, reading.channels if reading else (), "All EEG channels"
        )
    elif name == "roles":
        given = [f"{subject}={role}" for subject, role in value.items()]
        _several(label, key, given, lambda new: apply(parse_roles(new)), (), "Type NAME=ROLE", help)
    elif name in choices:
        titles = {c: LAYOUTS[c] if name == "layout" else c for c in choices[name]}
        titles = titles if name in ("layout", "labels_from") else {"": "as in the files"} | titles
        titles.setdefault(value or "", value or "")
        width = 290 if name == "layout" else _WIDTH
        select(
            label,
            key,
            value or "",
            lambda choice: apply(choice or None),
            titles,
            width=width,
            help=help,
        )
    else:
        look = {"width": 400 if name == "credit" else _WIDTH, "help": help}
        bound(st.text_input, label, key, value or "", lambda t: apply(t.strip() or None), **look)


def _several(
    label: str,
    key: str,
    value: list[str],
    apply: Callable[[Any], object],
    offered: Sequence[str],
    placeholder: str,
    help: str | None = None,
) -> None:
    how = {"placeholder": placeholder, "accept_new_options": True, "width": 400, "help": help}
    select(label, key, value, apply, list(dict.fromkeys([*offered, *value])), **how)
