"""The dataset, task, method and protocol of this browser tab, mirrored in its address."""

from typing import Any

import streamlit as st

from core.data import catalog
from core.data.tasks import ALL_CLASSES
from core.method import Method
from core.papers import PAPERS
from core.papers.reproduction import data_for
from core.presets import PRESETS, named_as_variant
from core.study.setup import QUERY_KEYS, Setup

from . import sources
from .board import board


def setup() -> Setup:
    if "setup" not in st.session_state:
        st.session_state["setup"] = _from_address()
    elif st.session_state["setup"].data not in sources.titles():
        say("Your data is no longer on the server. Load it again on the Data page.")
        choose_data(_default_data())
    if (test := st.session_state["setup"].test) and test not in sources.titles():
        say("The second dataset is not here, so methods are tested by cross-validation.")
        choose(test=None, test_task=None)
    return st.session_state["setup"]


def choose(**changes: Any) -> None:
    st.session_state["setup"] = st.session_state["setup"].update(**changes)


def choose_data(handle: str, task: str | None = None) -> None:
    choose(
        data=handle,
        task=task or _first_task(handle),
        subject=None,
        locked=False,
        test=None,
        test_task=None,
    )


def choose_paper(name: str) -> None:
    choose(method=PRESETS[name])
    choose_data(data_for(PAPERS[name]), PAPERS[name].task)


def origin_of(method: Method) -> Method | None:
    """The preset or leaderboard row that `method` is, or is a variant of."""
    own = PRESETS.get(method.name)
    name = method.name if own and own.key == method.key else method.origin or method.name
    return PRESETS.get(name) or board().methods.get(name)


def edit_method(changed: Method) -> None:
    current = setup().method
    origin = origin_of(current) or current.update(name=current.origin or current.name)
    choose(method=named_as_variant(changed, origin))


def say(sentence: str) -> None:
    """Show a sentence at the top of the next page drawn."""
    st.session_state.setdefault("sayings", []).append(sentence)


def write_address() -> None:
    query = setup().to_query()
    if {key: st.query_params[key] for key in QUERY_KEYS if key in st.query_params} != query:
        st.query_params.from_dict(query)


def _from_address() -> Setup:
    default = Setup(data=_default_data())
    found, problems = default.with_query(st.query_params.to_dict())
    if found.data not in sources.titles():
        problems.append(
            "The link's data is not here. If it was an upload, load it on the Data page."
        )
        found = found.update(data=default.data, task=_first_task(default.data), subject=None)
    elif "task" not in st.query_params:
        found = found.update(task=_first_task(found.data))
    for problem in problems:
        say(problem)
    return found


def _default_data() -> str:
    given = sources.launch_sources()
    return given[0].handle if given else catalog.default_name()


def _first_task(handle: str) -> str:
    declared = catalog.CATALOG.get(handle)
    return next(iter(declared.tasks if declared else ()), ALL_CLASSES)
