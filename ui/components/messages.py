"""Text on a page. It is escaped, so that users' names are never read as Markdown."""

from collections.abc import Sequence

import streamlit as st

from core.base.errors import Notice
from core.base.text import for_markdown, percent, percent_range
from core.evaluation.result import Result
from ui.components.widgets import button
from ui.components.wording import for_page
from ui.state.session import session


def lead(sentence: str, help: str | None = None) -> None:
    """The sentence at the top of a view that states its result."""
    st.markdown(f"##### {for_markdown(sentence)}", help=help, anchors=False)


def note(sentence: str) -> None:
    st.caption(for_page(sentence))


def bullets(sentences: Sequence[str]) -> None:
    st.markdown("\n".join(f"- {for_page(sentence)}" for sentence in sentences))


def cautions(sentences: Sequence[str]) -> None:
    if sentences:
        with st.expander(f"Notes ({len(sentences)})", icon=":material/info:"):
            bullets(sentences)


def result_warnings(result: Result) -> None:
    warn(result.warnings)
    other_warnings(result)


def warn(notices: Sequence[str]) -> None:
    """Show the notices of level "warning", which may affect the validity of the score."""
    for notice in map(Notice.of, notices):
        if notice.level == "warning":
            st.warning(for_page(notice), icon=":material/warning:")


def other_warnings(result: Result) -> None:
    cautions([notice for notice in result.warnings if notice.level != "warning"])


def score_card(label: str, result: Result, border: bool = True) -> None:
    st.metric(
        label,
        percent(result.score),
        f"95% CI {percent_range(result.interval)}",
        delta_color="off",
        delta_arrow="off",
        border=border,
        help=for_markdown(
            f"The method scores {result.summary}. The protocol is {result.how_tested}."
        ),
    )


def latest_messages() -> None:
    """Show the messages about the user's last change, with any buttons such as Undo."""
    for number, message in enumerate(session().messages):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            box = st.warning if message.is_refusal else st.info
            box(for_page(message.text), icon=":material/info:")
            for label, action in message.actions.items():
                button(label, action, key=f"message {number} {label}")
            button("Dismiss", lambda: None, key=f"message {number}", type="tertiary")
