import streamlit as st

from ui import editors, show
from ui.shell import open_page
from ui.views import inside, scores, sweeps
from ui.widgets import row

study = open_page("Classifiers", "How well does the method do on recordings it has not seen?")
paths = [path for path in study.method.params() if path.startswith("classifier.")]
with row():
    editors.classifier_choice()
    for path in paths[:3]:
        editors.parameter(path, 160)
    more = st.popover("More", icon=":material/tune:", key="more", on_change="rerun")
# A control that is drawn while its popover is shut takes Streamlit's default when that opens.
if more.open:
    with more:
        for path in paths[3:]:
            editors.parameter(path)
        editors.class_weights()
        if not study.method.takes_signals:
            editors.part_choice("reduction", "Reduce the features first")
            editors.parameters("reduction")
        editors.part_choice("aggregation", "From segments to a verdict")
        editors.parameters("aggregation")

views = {
    "Result": scores.result,
    "Threshold": scores.threshold,
    "Probabilities": scores.probabilities,
    "Errors": scores.errors,
    "Sweep": sweeps.sweep,
    "Tuning": inside.tuning,
    "Boundary": inside.boundary,
    "Network": inside.network,
}
show.tabs("Classifiers", study, views)
