import streamlit as st

from core.prediction.predict import DISCLAIMER
from ui.components.guard import guard
from ui.shell import open_page
from ui.views.predict import labels
from ui.views.predict.model import choose_model
from ui.views.predict.recordings import choose_recordings

context = open_page("Predict", "Are there seizures in a new recording? For research use only.")
results = st.container()
model = recordings = None
left, right = st.columns([3, 2], border=True)
with left, guard():
    model = choose_model(context)
with right, guard():
    recordings = choose_recordings(context, model)
st.caption(f":material/warning: {DISCLAIMER}")
if model and recordings:
    with results, guard():
        labels.show(model, recordings)
