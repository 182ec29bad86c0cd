"""The sidebar: the dataset, task and method, their score once known, and running jobs."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import urlencode

import streamlit as st

from core.base.errors import InputError
from core.data.catalog import CATALOG, task_in_words
from core.data.dataset import Dataset
from core.data.tasks import apply_task, describe_task, standard_tasks
from core.evaluation.folds import offered_splits, uses_predefined_split
from core.evaluation.protocol import SPLITS, WITHIN_PATIENT, is_published
from core.experiments.study.setup import method_from_outside
from core.papers import PAPERS
from core.papers.presets import about, by_group, title_of
from core.papers.reproduction import data_for
from ui.components.downloads import offer_more_patients
from ui.components.file_picker import drop_box
from ui.components.messages import note, score_card
from ui.components.navigation import view_link
from ui.components.tables import download
from ui.components.widgets import bound, button, count_box, folded, select, switch
from ui.components.wording import CONTROLS, GROUP_CHOICES
from ui.jobs import cached
from ui.jobs.context import PageContext, dataset_if_ready, is_locked, set_lock
from ui.jobs.manager import job_manager
from ui.jobs.waiting import progress
from ui.state import datasets
from ui.state.board import board
from ui.state.server import is_hosted, launch
from ui.state.session import say, session
from ui.state.setup import choose, choose_data, choose_paper, choose_protocol, methods, setup, undo


def main_choices(context: PageContext) -> None:
    chosen, titles = context.setup, datasets.titles()
    select("Dataset", "dataset", chosen.data, choose_data, titles)
    offer_more_patients(chosen.data)
    _task(context)
    _second_dataset(context, titles)
    offered = methods()
    select(
        "Method",
        "method",
        context.method.name,
        lambda name: choose(method=offered[name]),
        {name: title_of(offered[name]) for name in by_group(offered)},
        help="A method is a complete pipeline, from preprocessing to classifier. Choose a "
        "published method, one of SeizureLab's, or a variant that you have made. Each page "
        "lets you edit one stage of it.",
    )
    note(about(context.method))
    if (paper := PAPERS.get(context.method.name)) and not is_published(chosen.protocol):
        data = data_for(paper, is_available=datasets.is_available)
        if (data, paper.task) != (chosen.data, chosen.task) and chosen.data in CATALOG:
            task = task_in_words(data, paper.task)
            words = ", ".join(filter(None, (CATALOG[data].title, task)))
            button(
                "Use the paper's task",
                choose_paper,
                context.method.name,
                width="stretch",
                help=words,
            )
    if session().earlier:
        button("Undo the last change", undo, type="tertiary", icon=":material/undo:")


def status(context: PageContext) -> None:
    if context.is_ready() and not is_locked(context.setup.data):
        board().on(context.tested.key).unlocked_data = context.setup.data
    # Jobs come first, since below the score they would be off a small screen.
    for started in job_manager().unseen():
        job = started.job
        progress(job, job.partial, f"cancel-{job.key}", compact=True)
    if not session().run.shows_saved_model:
        _score(context)
    if (whole := context.whole_if_ready()) and whole.simulated:
        st.badge("Simulated data", icon=":material/science:", color="orange")
    if context.setup.locked:
        st.badge("Final test set locked", icon=":material/lock:", color="violet")
    if is_hosted() and not launch().hosted:
        st.badge(
            "Guest session",
            icon=":material/person:",
            color="gray",
            help="Your work is kept in memory only. To keep it on your own machine, start "
            "SeizureLab with `python run.py` and open the address that it prints.",
        )


def more_choices(context: PageContext) -> None:
    if (testing := folded("Evaluation protocol")).open:
        with testing:
            _protocol(context)
    if (sharing := folded("Share and save", ":material/share:")).open:
        with sharing:
            _sharing(context)


def _score(context: PageContext) -> None:
    """Show the score with its method and dataset, since the page may be about other ones."""
    if not (result := cached.known_result(context)):
        view_link(
            "Evaluate this method", "classifiers", "Performance", icon=":material/play_arrow:"
        )
        return
    board().on(context.tested.key).count_as_tried([result])
    with st.container(border=True, gap=None):
        note(f"{context.title} on {result.info.title}")
        score_card(result.score_title, result, border=False)


def _task_choice(label: str, whole: Dataset | None, current: str, field: str, help: str) -> None:
    tasks = standard_tasks(whole) if whole else {}
    tasks.setdefault(current, describe_task(whole, current) if whole else "")

    def choose_task(task: str) -> None:
        if whole:
            try:
                apply_task(whole, task)
            except InputError:
                # The list passes on what was typed to search it, too.
                matches = [name for name in tasks if task.casefold() in title(name).casefold()]
                if ":" in task or len(matches) != 1:
                    raise
                task = matches[0]
        choose(**{field: task})

    def title(task: str) -> str:
        words = tasks.get(task, "")
        return words if task == "all" and words else " · ".join(filter(None, (words, task)))

    select(
        label,
        field,
        current,
        choose_task,
        list(tasks),
        format_func=title,
        accept_new_options=True,
        help=help,
    )


def _task(context: PageContext) -> None:
    whole, chosen = context.whole_if_ready(), context.setup
    words = (
        "The classes to distinguish. To define your own task, separate classes with `:` and "
        "merge them with `+`, as in `Z+O:N+F:S`. The last class is the positive one."
    )
    _task_choice("Task", whole, chosen.task, "task", words)
    if whole and (len(whole.subjects) > 1 or chosen.subject):
        subjects = [*whole.subjects, *filter(None, [chosen.subject])]
        select(
            "Subjects",
            "subject",
            chosen.subject or "",
            lambda s: choose(subject=s or None),
            {"": "Across subjects"} | {name: f"Within {name}" for name in subjects},
            help="Use all subjects together, or train and test within one of them.",
        )


def _second_dataset(context: PageContext, titles: dict[str, str]) -> None:
    chosen, titles = context.setup, {"": "The same dataset"} | titles
    select(
        "Test on",
        "second dataset",
        chosen.test or "",
        lambda handle: choose(test=handle or None, test_task=None),
        titles,
        help="If you choose a second dataset, methods are trained on all of the first and tested "
        "on the second.",
    )
    if chosen.test and (whole := dataset_if_ready(chosen.test)):
        _task_choice(
            CONTROLS["test_task"],
            whole,
            context.test_task(whole),
            "test_task",
            "The test dataset's classes are matched to the training classes by name, or "
            "otherwise by order.",
        )


def _protocol(context: PageContext) -> None:
    protocol = context.setup.protocol

    def count(label: str, name: str, limits: tuple[int, int], **options: Any) -> None:
        value = getattr(protocol, name)
        count_box(label, name, value, lambda new: choose_protocol(**{name: new}), limits, **options)

    is_within = protocol.splitter in WITHIN_PATIENT
    data = context.dataset if context.is_ready() else context.whole_if_ready()
    split = protocol.splitter
    if split == "kfold" and data and uses_predefined_split(data, protocol):
        split = "given"
    splits = list(dict.fromkeys([*(offered_splits(data) if data else ["kfold"]), split]))
    has_folds = split == "kfold" and not context.setup.test
    if splits != ["kfold"]:
        select(
            CONTROLS["split"],
            "splitter",
            split,
            lambda new: choose_protocol(splitter=new, group="auto"),
            splits,
            format_func=(SPLITS | {"holdout": "one random split, as in the paper"}).get,
            disabled=bool(context.setup.test),
            help="Cross-validation tests on patients who are not in the training data. A "
            "predefined split uses the dataset's own training and test sets. The other "
            "options train and test within each patient.",
        )
    select(
        CONTROLS["group"],
        "group",
        protocol.group,
        lambda new: choose_protocol(group=new),
        GROUP_CHOICES,
        disabled=is_within,
        help="Recordings in the same group are never split between training and test data. "
        "Smaller groups can make scores optimistic. Automatic grouping uses subjects if they "
        "are known, and otherwise correlated recordings: those whose signals correlate above "
        "0.7, such as copies.",
    )
    count(
        "Folds",
        "folds",
        (2, 1000),
        disabled=not has_folds,
        help="The number of cross-validation folds. Each is tested once, by a model trained on "
        "the others.",
    )
    count(
        "Repeats",
        "repeats",
        (1, 100),
        disabled=not has_folds,
        help="Repeating cross-validation with different random folds makes the score more stable.",
    )
    count("Random seed", "seed", (0, 2**31 - 1))
    bound(
        st.toggle,
        "Lock a final test set",
        "locked",
        context.setup.locked,
        lambda on: set_lock(context.setup.data, on),
        help="Reserves a fifth of the groups and hides them from every page, so that you can "
        "score your final method on them from the leaderboard. Reports state how often the "
        "set was scored or unlocked.",
    )


def _sharing(context: PageContext) -> None:
    st.caption("A link to this dataset, task and method")
    st.code(f"{st.context.url or ''}?{urlencode(context.setup.to_query())}", language=None)
    switch(
        "Save charts as",
        ["PNG", "SVG"],
        key="chart format",
        label_visibility="visible",
        help="To save a chart, hover over it and click the camera icon.",
    )
    download("Save the method", context.method.to_json, "method.json")
    drop_box("Open a method", _open_method, 1)


def _open_method(files: Mapping[str, bytes]) -> None:
    ((name, content),) = files.items()
    choose(method=method_from_outside(content, name))
    say(f"Opened {name}. The method is now {title_of(setup().method)}.", Undo=undo)
