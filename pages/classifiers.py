from collections.abc import Mapping

import streamlit as st

from ui.components import editor
from ui.components.leaderboard import all_classifiers_button
from ui.components.tabs import View, tabs
from ui.components.widgets import row
from ui.jobs.context import is_continuous
from ui.shell import open_page
from ui.state import address
from ui.state.visitor import look_at
from ui.views.classifiers import (
    boundary,
    errors,
    events,
    memberships,
    network,
    performance,
    probabilities,
    sweep,
    threshold,
    tuning,
)

context = open_page("Classifiers", "How well does the method classify held-out recordings?")
unused = context.method.unused_params()
paths = [p for p in context.method.params() if p.startswith("classifier.") and p not in unused]
with row():
    editor.classifier_choice()
    for path in paths[:3]:
        editor.parameter(path, 160)
    more = st.popover("More options", icon=":material/tune:", key="more", on_change="rerun")
if more.open:
    with more:
        for path in paths[3:]:
            editor.parameter(path)
        if context.method.learns:
            editor.class_weights()
        for slot, label in (
            ("reduction", "Dimensionality reduction"),
            ("aggregation", "Segment aggregation"),
        ):
            if slot not in context.method.skipped_slots:
                editor.part_choice(slot, label)
                editor.parameters(slot)

classifier = context.method.classifier.name
views: dict[str, View | Mapping[str, View]] = {"Performance": performance.show}
if is_continuous(context.setup.test or context.setup.data):
    views["Events"] = events.show
views["Errors"] = errors.show
# Chance gives every recording the same score, and learns nothing.
if classifier != "chance":
    views["Threshold"] = {"Operating point": threshold.show, "Calibration": probabilities.show}
    views["Tuning"] = {"Parameter sweep": sweep.show, "Optimisation": tuning.show}
    of_model = {} if context.method.takes_signals else {"Decision boundary": boundary.show}
    if classifier == "anfis":
        of_model["Memberships"] = memberships.show
    if classifier in ("network", "cnn"):
        of_model["Network"] = network.show
    if of_model:
        views["Model"] = of_model
with st.container(key="beside-tabs", horizontal_alignment="right"):
    if all_classifiers_button(context.method):
        look_at("tab Comparison", "Leaderboard")
        address.go("comparison")
tabs("Classifiers", context, views)
