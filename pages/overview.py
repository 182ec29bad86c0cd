import streamlit as st

from ui.components.guard import guard
from ui.components.messages import lead
from ui.shell import open_page
from ui.views.overview import claims, first_look

study = open_page("SeizureLab", "Which ways of classifying epileptic EEG really work?")
lead(
    "It runs five published methods as their authors tested them, and again on recordings "
    "they never saw."
)

with st.container(), guard():
    first_look.seizure_beside_normal()
    first_look.whose_data(study)
chart = st.container()
claims.paper_buttons()
with st.container():
    claims.headline(chart)
first_look.about_the_data()
