import streamlit as st

from core.evaluation.separation import flagged_recordings
from core.figures import features as figures
from core.learning.outliers import tukey
from core.method import part
from core.text import percent, percent_range, plural
from ui import cached, editors, show
from ui.shell import open_page
from ui.widgets import bound, look_at, pick, row, view

study = open_page("Outliers", "Which recordings are extreme, and does dropping them help?")
table, y = cached.features(study)
top, dropping = st.container(), study.method.outliers.name == "tukey"
with row():
    if dropping:
        editors.parameter("outliers.k", 260)
        k = study.method.outliers.params["k"]
        look_at("k", k)
    else:
        words = "How many interquartile ranges beyond the quartiles the fences stand."
        k = view(
            st.slider, "k", 3.0, min_value=0.0, max_value=10.0, step=0.1, width=260, help=words
        )
    outside, rule = tukey(table.values, y, k), part("tukey", k=k)
    column = pick(
        "Feature", table.columns, int(outside.sum(axis=0).argmax()), key="fenced feature", width=260
    )
    bound(
        st.toggle,
        "Drop them from training",
        "dropping",
        dropping,
        lambda on: editors.set_parts(outliers=rule if on else "none"),
        help="Adds the rule to the method. Test recordings are always scored, extreme or not.",
    )

flagged = flagged_recordings(table, y, outside, study.info)
with top:
    show.lead(
        f"{len(flagged):,} of {plural(len(study.dataset), 'recording')} have a feature beyond "
        "their class's fences."
    )
show.charts(
    figures.fenced(table, y, study.info, column, k),
    figures.outlier_counts(table, y, study.info, outside),
)

with st.container(), show.guard():
    own = cached.evaluate(study)
    other = cached.evaluate(study, study.method.with_parts(outliers="none" if dropping else rule))
    kept, dropped = (other, own) if dropping else (own, other)
    with st.container(horizontal=True):
        for words, result in (("With outliers in training", kept), ("Without them", dropped)):
            st.metric(
                words,
                percent(result.score),
                percent_range(result.interval),
                delta_color="off",
                delta_arrow="off",
                help=f"Held-out {result.lead_title.lower()}, with its 95% interval.",
                border=True,
            )
    most = max(fold.n_outliers for fold in dropped.folds)
    show.note(f"Each fold sets its own fences, which drop up to {plural(most, 'training row')}.")
    show.result_warnings(dropped)

if flagged:
    show.recordings(flagged, "flagged recordings", study.dataset)
