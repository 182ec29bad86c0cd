"""The offer to download a public dataset."""

import streamlit as st

from core.data.catalog import CATALOG
from core.data.download import download_size, fetch
from core.errors import InputError
from ui.components.wording import for_page
from ui.jobs.task import Task
from ui.jobs.waiting import Pending, need
from ui.state.session import say, session
from ui.state.setup import choose, setup, undo


def offer_download(name: str) -> None:
    entry = CATALOG[name]
    task = Task(
        f"Downloading {entry.title}",
        fetch,
        (name,),
        shelf=None,
        rival=name,
        follows_setup=False,
        keep=lambda _: _leave_stand_in(name),
    )
    with st.container(border=True):
        st.markdown(f"**{entry.title} is not downloaded yet.** {entry.about}")
        st.caption(f"{entry.citation} {entry.terms}")
        try:
            need(task, button=f"Download {entry.title} ({download_size(name)})")
        except Pending:
            pass
        except InputError as error:
            st.warning(for_page(error))
            st.button("Back", key=session().run.unique(f"back-{name}"))


def _leave_stand_in(name: str) -> None:
    entry = CATALOG[name]
    if setup().data == entry.stand_in:
        choose(data=name)
        say(f"{entry.title} is here, and takes the place of the simulated data.", Undo=undo)
