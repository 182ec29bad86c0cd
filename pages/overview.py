import streamlit as st

from ui import show
from ui.shell import open_page
from ui.views import overview, papers

study = open_page("SeizureLab", "Which ways of classifying epileptic EEG really work?")
show.lead(
    "It runs five published methods as their authors tested them, and again on recordings "
    "they never saw."
)

with st.container(), show.guard():
    overview.seizure_beside_normal()
chart = st.container()
overview.paper_buttons()
with st.container(), show.guard():
    papers.headline(chart)
overview.about_the_data()
