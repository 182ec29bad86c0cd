import streamlit as st

from core.prediction.predict import DISCLAIMER
from ui import show
from ui.shell import open_page
from ui.views import predicting

study = open_page("Predict", "What does a trained model make of new recordings?")
st.caption(f":material/warning: {DISCLAIMER}")
results = st.container()
model = source = None
left, right = st.columns(2, border=True)
with left, show.guard():
    model = predicting.model(study)
with right, show.guard():
    source = predicting.new_recordings()
if model and source:
    with results, show.guard():
        predicting.labels(model, source)
