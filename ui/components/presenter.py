"""A talk on the page: its buttons, and Present, which shows one slide at a time."""

from pathlib import Path

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from core.base.text import for_markdown
from core.reporting.talk.drawing import figure_of
from core.reporting.talk.slide import Replay, Slide, Story
from ui.components.charts import show_chart
from ui.components.messages import bullets
from ui.components.replay import show_replay
from ui.components.tables import download
from ui.components.widgets import button, view
from ui.state.session import session
from ui.state.visitor import visitor

_STYLE = Path(__file__).with_suffix(".css")
_SCRIPT = Path(__file__).with_suffix(".js").read_text("utf-8")
_CONTROLS = """<output></output>
<button data-step="-1">← Previous</button><button data-step="1">Next slide →</button>"""
_CONTROLS_CSS = """output { opacity: 0.6 }
button { font: inherit; color: inherit; background: none; border: 0; margin-left: 1.5rem;
  cursor: pointer }
button:disabled { opacity: 0.4; cursor: default }"""
_LARGE_TYPE, _CROWDED_TYPE, _LARGE_HEIGHT = 18, 14, 480
_PRESENTER, _MAX_CHARACTERS = "Presenter", 150


def title_and_presenter(talk: str) -> tuple[str, str]:
    """What the user has typed for the talk of this name. Either may be empty."""
    views = visitor().views
    return views.get(_title_key(talk), ""), views.get(_PRESENTER, "")


def talk_place() -> DeltaGenerator:
    return st.container(horizontal=True, horizontal_alignment="right", key="talk-buttons")


def talk_buttons(story: Story, talk: str, place: DeltaGenerator | None = None) -> None:
    """Title, Present and Slides. `talk` names the talk, and its file."""

    def as_pptx() -> bytes:
        from core.export.deck import deck

        return deck(story)

    with place or talk_place():
        with st.popover("Title", icon=":material/edit:"):
            box = {"max_chars": _MAX_CHARACTERS, "width": 420}
            title_key = _title_key(talk)
            view(st.text_input, "Talk title", "", title_key, placeholder=story.title, **box)
            view(
                st.text_input,
                _PRESENTER,
                "",
                _PRESENTER,
                placeholder="Your name and institution",
                **box,
            )
        button("Present", _start, story, icon=":material/co_present:", type="primary")
        hint = "A PowerPoint file, with editable charts and speaker notes."
        download("Slides", as_pptx, f"seizurelab-{talk}.pptx", help=hint)


def present(story: Story) -> None:
    """Draw every slide. The browser shows one at a time, and turns them without the server.

    Streamlit's buttons would not do: while a job is polled, one press can be sent twice.
    """
    st.html(_STYLE)
    with st.container(key="slide-0-opening"):
        lines = [f"## {for_markdown(story.title)}", f"### {for_markdown(story.subtitle)}"]
        st.markdown("\n".join([*lines, for_markdown(story.presenter)]), anchors=False)
    slides = [(slide, "chart" if slide.chart else "words") for slide in story.slides]
    slides += [(slide, "credits") for slide in story.credit_slides]
    for number, (slide, kind) in enumerate(slides, 1):
        with st.container(key=f"slide-{number}-{kind}"):
            _show_slide(slide, story.is_simulated)
    with st.container(horizontal=True, vertical_alignment="center", key="turning"):
        button("Leave", _leave, shortcut="Esc", type="tertiary")
        st.space("stretch")
        controls = st.components.v2.component(
            "slide_controls", html=_CONTROLS, css=_CONTROLS_CSS, js=_SCRIPT
        )
        data = {"count": len(slides) + 1, "showing": session().generations["talk"]}
        controls(data=data, key="controls", width="content")


def show_chart_of(slide: Slide, is_large: bool = False) -> None:
    chart = slide.chart
    if isinstance(chart, Replay):
        show_replay(chart, is_large)
    elif chart:
        size = {}
        if is_large:
            type_size = _CROWDED_TYPE if len(chart.names) > 9 else _LARGE_TYPE
            size = {"height": _LARGE_HEIGHT, "type_size": type_size}
        show_chart(visitor().keep((chart, is_large), lambda: figure_of(chart, **size)), zoom=False)


def _show_slide(slide: Slide, is_simulated: bool) -> None:
    topic = f"{slide.topic} · simulated data" if is_simulated else slide.topic
    st.markdown(f"### {for_markdown(topic)}\n## {for_markdown(slide.headline)}", anchors=False)
    is_beside = slide.chart and not isinstance(slide.chart, Replay)
    words, chart = st.columns([2, 3], gap="large") if is_beside else [st.container()] * 2
    with words:
        bullets(slide.points)
    with chart:
        show_chart_of(slide, is_large=True)


def _title_key(talk: str) -> str:
    return f"title of {talk}"


def _start(story: Story) -> None:
    """The story is kept, so that a job that finishes cannot change the slides during the talk."""
    session().talk = story
    session().generations["talk"] += 1


def _leave() -> None:
    session().talk = None
