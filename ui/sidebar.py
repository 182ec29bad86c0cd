"""The sidebar: the dataset, task and method, their score once known, and running jobs."""

from typing import Any
from urllib.parse import urlencode

import streamlit as st

from core.data.catalog import CATALOG
from core.data.dataset import Dataset
from core.data.groups import GROUP_WORDS
from core.data.tasks import apply_task, usual_tasks
from core.method import Method
from core.papers import PAPERS
from core.papers.reproduction import data_for
from core.presets import PRESETS, about
from core.text import for_markdown, percent, percent_range, plural

from . import cached, show, sources, work
from .choices import choose, choose_data, choose_paper
from .study import OpenStudy, dataset_if_ready
from .widgets import attempt, bound, button, folded, switch
from .wording import CONTROLS

_ALL_SUBJECTS = "Across subjects"


def main_choices(study: OpenStudy) -> None:
    setup, titles = study.setup, sources.titles()
    bound(
        st.selectbox,
        "Dataset",
        "dataset",
        setup.data,
        choose_data,
        options=list(titles),
        format_func=_distinct(titles).get,
    )
    _task(study)
    _second_dataset(study, _distinct(titles))
    methods = PRESETS | {study.method.name: study.method}
    bound(
        st.selectbox,
        "Method",
        "method",
        study.method.name,
        lambda name: choose(method=methods[name]),
        options=list(methods),
        help="A paper's method or one of ours. Each page edits a part of it.",
    )
    show.note(about(study.method))
    if paper := PAPERS.get(study.method.name):
        data = data_for(paper, is_available=sources.is_available)
        if (data, paper.task) != (setup.data, setup.task) and setup.data in CATALOG:
            words = f"Use its task: {data}, {paper.task}"
            button(for_markdown(words), choose_paper, study.method.name, width="stretch")


def status(study: OpenStudy) -> None:
    if result := cached.known_result(study):
        st.metric(
            f"{result.lead_title} on the test set"
            if result.info.test
            else f"Held-out {result.lead_title.lower()}",
            percent(result.score),
            percent_range(result.interval),
            delta_color="off",
            delta_arrow="off",
            help=f"With its 95% interval, on {plural(result.n, 'recording')} that played no part "
            "in the training that judged them.",
            border=True,
        )
    else:
        st.page_link("pages/classifiers.py", label="Not tested yet", icon=":material/play_arrow:")
    if (whole := study.whole_if_ready()) and whole.simulated:
        st.badge("Simulated data", icon=":material/science:", color="orange")
    if study.setup.locked:
        st.badge("Final test set locked", icon=":material/lock:", color="violet")
    for job in work.unseen_jobs():
        work.progress(job, None, compact=True)


def more_choices(study: OpenStudy) -> None:
    if (testing := folded("How it is tested")).open:
        with testing:
            _protocol(study)
    if (sharing := folded("Share and save", ":material/share:")).open:
        with sharing:
            _sharing(study)


def _distinct(titles: dict[str, str]) -> dict[str, str]:
    shown: dict[str, str] = {}
    for handle, title in titles.items():
        shown[handle] = f"{title} ({handle[-4:]})" if title in shown.values() else title
    return shown


def _task_choice(label: str, whole: Dataset | None, current: str, field: str, help: str) -> None:
    tasks = {current: ""} if whole is None else usual_tasks(whole)
    tasks.setdefault(current, "")

    def choose_task(task: str) -> None:
        if whole:
            apply_task(whole, task)
        choose(**{field: task})

    def title(task: str) -> str:
        words = tasks.get(task, "")
        return words if task == "all" and words else " · ".join(filter(None, (task, words)))

    bound(
        st.selectbox,
        label,
        field,
        current,
        choose_task,
        options=list(tasks),
        format_func=title,
        accept_new_options=True,
        help=help,
    )


def _task(study: OpenStudy) -> None:
    whole, setup = study.whole_if_ready(), study.setup
    words = "The classes to tell apart. Type your own, such as `Z+O:N+F:S`. The last is positive."
    _task_choice("Task", whole, setup.task, "task", words)
    if whole and (len(whole.subjects) > 1 or setup.subject):
        subjects = dict.fromkeys([*whole.subjects, *filter(None, [setup.subject])])
        bound(
            st.selectbox,
            "Subjects",
            "subject",
            setup.subject or "",
            lambda s: choose(subject=s or None),
            options=["", *subjects],
            format_func=lambda s: f"Within {s}" if s else _ALL_SUBJECTS,
            help="Across subjects, each is tested by a model that never saw them.",
        )


def _second_dataset(study: OpenStudy, titles: dict[str, str]) -> None:
    setup, titles = study.setup, {"": "Held-out folds"} | titles
    bound(
        st.selectbox,
        "Test on",
        "second dataset",
        setup.test or "",
        lambda handle: choose(test=handle or None, test_task=None),
        options=list(titles),
        format_func=titles.get,
        help="With a second dataset, methods train on all of the first and are scored on this one.",
    )
    if setup.test and (whole := dataset_if_ready(setup.test)):
        _task_choice(
            CONTROLS["test_task"],
            whole,
            study.test_task(whole),
            "test_task",
            "Its classes are matched in order with those of the task above. Type your own, too.",
        )


def _protocol(study: OpenStudy) -> None:
    protocol = study.setup.protocol

    def control(widget: Any, label: str, name: str, **options: object) -> None:
        def apply(value: object) -> None:
            choose(protocol=protocol.update(**{name: value}))

        bound(widget, label, name, getattr(protocol, name), apply, **options)

    control(
        st.selectbox,
        CONTROLS["group"],
        "group",
        options=list(GROUP_WORDS),
        format_func=GROUP_WORDS.get,
        help="What must never be on both sides of a split. A finer choice inflates scores.",
    )
    control(
        st.number_input,
        "Folds",
        "folds",
        min_value=2,
        disabled=bool(study.setup.test),
        max_value=1000,
        help="Each is tested once, by a model trained on the others.",
    )
    control(
        st.number_input,
        "Repeats",
        "repeats",
        min_value=1,
        disabled=bool(study.setup.test),
        max_value=100,
        help="More repeats average out the luck of one split.",
    )
    control(st.number_input, "Seed", "seed", min_value=0, max_value=2**31 - 1)
    bound(
        st.toggle,
        "Lock a final test set",
        "locked",
        study.setup.locked,
        lambda on: choose(locked=on),
        help="Hides a fifth of the groups from every page, to be scored once on the leaderboard.",
    )


def _sharing(study: OpenStudy) -> None:
    st.caption("A link to this dataset, task and method")
    st.code(f"{st.context.url or ''}?{urlencode(study.setup.to_query())}", language=None)
    switch(
        "Save charts as",
        ["PNG", "SVG"],
        key="chart format",
        label_visibility="visible",
        help="Point at a chart, and press its camera.",
    )
    show.download("Save the method", study.method.to_json, "method.json")

    def open_method() -> None:
        if file := st.session_state["method file"]:
            choose(method=Method.from_json(file.getvalue(), file.name))

    st.file_uploader(
        "Open a method",
        key="method file",
        on_change=attempt,
        args=(open_method,),
        max_upload_size=1,
    )
