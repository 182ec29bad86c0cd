"""Mirror the setup in the page's URL, with one browser history entry for each change."""

import json
import secrets
from pathlib import Path
from urllib.parse import urlencode

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from core.experiments.study.setup import Setup

from . import datasets
from .locks import locks
from .session import refuse, session
from .setup import arrive_at, default_setup, opening, setup
from .visitor import cookie_name, reload_cookie_name, visitor

_SCRIPT = Path(__file__).with_suffix(".js").read_text("utf-8")


def follow() -> None:
    """Read the setup from the URL on a first visit, and after Back or Forward.

    At any other time the URL may lag behind a change that is still on its way to the browser.
    """
    query = st.query_params.to_dict()
    stamp = query.get("arrived", "")[:20]
    arrived = int(stamp) if stamp.isdecimal() else 0
    travelled, is_first = arrived > session().arrived, session().setup is None
    if travelled:
        session().arrived = arrived
        session().messages.clear()
    if is_first or (travelled and "data" in query):
        arrive_at(_linked(query))
    # A link can lock its data, but never unlock it.
    if is_first and setup().locked:
        locks().of(setup().data).close()


def mirror() -> str:
    """Write the setup to the URL. Returns the script that the page must run to complete that."""
    if session().edited:
        st.query_params.from_dict(setup().to_query())
    session().addressed, session().edited = setup(), False
    facts = {
        "query": urlencode(setup().to_query()),
        "arrived": session().arrived,
        "cookie": f"{cookie_name()}={visitor().token}",
        "reloadCookie": reload_cookie_name(),
        "session": session().id,
        # An unchanged script would not run again.
        "run": secrets.token_hex(4),
    }
    return f"<script>{{const page = {json.dumps(facts)};\n{_SCRIPT}}}</script>"


def go(page: str) -> None:
    """Switch pages. Together with any change just made, that is one entry in the history."""
    session().edited = False
    # A job's poll that is already on its way names the old page. It would undo the switch, or
    # blank the new page, but Streamlit ignores it once its fragment is gone.
    if run_context := get_script_run_ctx():
        run_context.fragment_storage.clear()
    st.switch_page(f"pages/{page}.py", query_params=(session().addressed or setup()).to_query())


def _linked(query: dict[str, str]) -> Setup:
    default = default_setup()
    linked, problems = default.with_query(query)
    if linked.data not in datasets.titles():
        problems.append(
            "The link's dataset is not available. If it was uploaded, load it again on the Data "
            "page."
        )
        linked = linked.update(**opening(default.data))
    elif "task" not in query:
        linked = linked.update(task=opening(linked.data)["task"])
    for problem in problems:
        refuse(problem)
    return linked
