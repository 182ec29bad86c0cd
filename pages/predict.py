import streamlit as st

from core.prediction.predict import DISCLAIMER
from ui.components.guard import guard
from ui.shell import open_page
from ui.views.predict import labels
from ui.views.predict.model import choose_model
from ui.views.predict.recordings import choose_recordings

context = open_page("Predict", "Are there seizures in a new recording?")
st.caption(f":material/warning: {DISCLAIMER}")
results = st.container()
model = source = None
left, right = st.columns([3, 2], border=True)
with left, guard():
    model = choose_model(context)
with right, guard():
    source = choose_recordings(context, model)
if model and source:
    with results, guard():
        labels.show(model, source)
