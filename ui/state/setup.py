"""The dataset, task, method and protocol that this browser tab has chosen."""

from collections.abc import Iterable
from typing import Any

from core.data import catalog
from core.data.datasets import loading
from core.data.tasks import ALL_CLASSES
from core.evaluation.protocol import Protocol, is_published, without_paper
from core.experiments.study.setup import Setup
from core.method import Method
from core.papers import PAPERS
from core.papers.presets import (
    CONTINUOUS,
    PRESETS,
    RECOMMENDED,
    named_apart,
    named_as_variant,
    presets_for,
)
from core.papers.reproduction import data_for

from . import datasets
from .board import board
from .session import refuse, session
from .visitor import VisitorResource, visitor

_MAX_VARIANTS = 50
DATA_FIELDS = ("data", "task", "subject", "locked", "test", "test_task")


class _Variants(dict[str, Method], VisitorResource):
    """The visitor's edited methods that they have since switched away from, by name."""


class _Drafts(dict[str, Method], VisitorResource):
    """By tab, the visitor's own method that is being edited there."""


def setup() -> Setup:
    return session().setup or default_setup()


def default_setup() -> Setup:
    given = datasets.launch_sources()
    return Setup(
        **opening(given[0].handle if given else loading.default_name(datasets.is_available))
    )


def opening(handle: str) -> dict[str, Any]:
    """The default choices for a dataset."""
    declared = catalog.CATALOG.get(handle)
    task = next(iter(declared.tasks if declared else ()), ALL_CLASSES)
    blank = Setup(data=handle, task=task)
    return {name: getattr(blank, name) for name in DATA_FIELDS}


def choose(**changes: Any) -> None:
    """Change the setup, as one step for Undo and Back. A replaced method stays in the list."""
    if "method" in changes:
        _keep(setup().method)
    # Only the lock itself says whether data is locked.
    changed = setup().update(**changes | {"locked": setup().locked})
    is_other_data = (changed.data, changed.test) != (setup().data, setup().test)
    if is_other_data and is_published(setup().protocol):
        # A paper's data leakage must not follow the user to other data.
        changed = changed.update(protocol=without_paper(changed.protocol))
    _step_to(changed)


def choose_result(data: str, task: str, method: Method, protocol: Protocol) -> None:
    """Switch to all the settings of a result in a paper's table, as one step."""
    _keep(setup().method)
    changes = opening(data) | {"task": task, "locked": setup().locked}
    _step_to(setup().update(method=method, protocol=protocol, **changes))


def choose_data(handle: str) -> None:
    choose(protocol=setup().protocol.update(splitter="kfold"), **opening(handle))


def choose_protocol(**changes: Any) -> None:
    choose(protocol=setup().protocol.update(**changes))


def choose_paper(name: str) -> None:
    paper = PAPERS[name]
    data = opening(data_for(paper, is_available=datasets.is_available))
    protocol = without_paper(setup().protocol)
    choose(method=PRESETS[name], protocol=protocol, **data | {"task": paper.task})


def edit_method(changed: Method) -> None:
    current = setup().method
    if (origin := origin_of(current)) is None:
        origin = current.update(name=current.origin or current.name)
        if not current.origin:
            _keep(current)
    _step_to(setup().update(method=named_as_variant(changed, origin)))


def undo() -> None:
    if session().earlier:
        session().setup, session().edited = session().earlier.pop(), True


def arrive_at(linked: Setup) -> None:
    """Switch to the setup of a link, or of an entry in the browser's history."""
    if session().setup:
        session().earlier.append(setup())
    else:
        # The tab that was editing them may have been closed.
        drafts = visitor().resource(_Drafts)
        add_variants([drafts.pop(tab) for tab in list(drafts)])
    session().setup = _named_apart(linked)


def drop_missing_data() -> None:
    titles, current = datasets.titles(), setup()
    if current.data not in titles:
        refuse("That dataset is no longer on the server. Load it again on the Data page.")
        session().setup = current.update(**opening(default_setup().data))
    elif current.test and current.test not in titles:
        refuse("The test dataset is not available, so methods are tested by cross-validation.")
        session().setup = current.update(test=None, test_task=None)


def suit_methods(is_continuous: bool) -> bool:
    """Switch to the form of `recommended` that suits the data. Returns whether that changed it."""
    session().is_continuous = is_continuous
    forms = PRESETS[RECOMMENDED.name], PRESETS[CONTINUOUS.name]
    unsuited, suitable = forms if is_continuous else forms[::-1]
    is_chosen, is_listed = (
        setup().method == unsuited,
        board().methods.get(unsuited.name) == unsuited,
    )
    if is_chosen:
        session().setup = setup().update(method=suitable)
    if is_listed:
        board().swap(unsuited, suitable)
    return is_chosen or is_listed


def show_lock(is_locked: bool) -> bool:
    """Copy the data's lock to the setup, without an Undo step. Returns whether it changed."""
    is_stale = setup().locked != is_locked
    if is_stale:
        session().setup = setup().update(locked=is_locked)
    return is_stale


def note_draft() -> None:
    drafts = visitor().resource(_Drafts)
    if setup().method.name in PRESETS:
        drafts.pop(session().id, None)
    else:
        drafts[session().id] = setup().method


def user_methods() -> list[Method]:
    """The visitor's variants, and then those still being edited."""
    return [*visitor().resource(_Variants).values(), *visitor().resource(_Drafts).values()]


def add_variants(variants: Iterable[Method]) -> None:
    for method in variants:
        _keep(named_apart(method, visitor().resource(_Variants) | PRESETS))


def methods() -> dict[str, Method]:
    """All the methods that can be chosen, by name."""
    return (
        presets_for(session().is_continuous)
        | visitor().resource(_Variants)
        | {setup().method.name: setup().method}
    )


def origin_of(method: Method) -> Method | None:
    """The preset or earlier method that `method` is, or was made from."""
    name = method.origin or method.name
    return PRESETS.get(name) or visitor().resource(_Variants).get(name) or board().methods.get(name)


def _step_to(changed: Setup) -> None:
    changed = _named_apart(changed)
    if changed.model_dump() != setup().model_dump():
        session().earlier.append(setup())
        session().setup, session().edited = changed, True


def _named_apart(chosen: Setup) -> Setup:
    taken = board().methods | visitor().resource(_Variants) | PRESETS
    return chosen.update(method=named_apart(chosen.method, taken))


def _keep(method: Method) -> None:
    variants = visitor().resource(_Variants)
    if method.name not in PRESETS:
        variants.pop(method.name, None)
        variants[method.name] = method
    for oldest in list(variants)[:-_MAX_VARIANTS]:
        del variants[oldest]
