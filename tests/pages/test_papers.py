"""A paper's view, and the pages that its tables open."""

import json
import os
import re

import pytest
import streamlit as st

from core.base.text import percent
from core.evaluation.metrics import METRICS
from core.evaluation.protocol import HELD_OUT
from core.papers import CLAIMS, PAPERS, QUICK_DATA
from core.papers.effort import SLOW
from core.papers.findings import recorded
from core.reporting.exhibits import declared
from core.reporting.exhibits.scoring import ACCURACY, METRIC_OF
from tests.pages.conftest import plain
from ui.components.guard import REFUSAL_ICON
from ui.components.paper_links import PLACES
from ui.jobs.manager import JobManager
from ui.state import datasets
from ui.views.comparison import papers

THOROUGH = bool(os.environ.get("SEIZURELAB_TEST_ALL"))
# One exhibit for each kind of page and protocol. A thorough run opens them all.
SAMPLE = {
    "hussain": ("Table 3", "Table 7", "Figures 4"),
    "gabani": ("Figures 2", "The two features"),
    "fdm-ann": ("Table III",),
    "sriraam": ("Table 2",),
    "dtcwt-anfis": ("Accuracy", "Membership"),
    "cumulant-lsda": ("The effect",),
}
EXHIBITS = [
    pytest.param(name, index, id=f"{name} {exhibit.number or exhibit.title}")
    for name in PAPERS
    for index, exhibit in enumerate(declared(name))
    if (name != "cnn" if THOROUGH else exhibit.title.startswith(SAMPLE.get(name, ())))
]


@pytest.fixture
def started(monkeypatch):
    """The labels of the jobs that are started."""
    labels, start = [], JobManager.start
    monkeypatch.setattr(JobManager, "start", lambda *a: labels.append(a[1].label) or start(*a))
    return labels


@pytest.fixture
def drawn(monkeypatch):
    """The exhibits whose tables the page has drawn."""
    exhibits, show = [], papers.show_exhibit_table

    def recording(exhibit, *arguments, **options):
        exhibits.append(exhibit)
        return show(exhibit, *arguments, **options)

    monkeypatch.setattr(papers, "show_exhibit_table", recording)
    return exhibits


@pytest.fixture
def open_row(monkeypatch):
    """Press Open on a line of the table. AppTest cannot, so this sets what Streamlit would."""
    clicks, keys = [], []
    button_column, get = st.column_config.ButtonColumn, type(st.session_state).get

    def clicked(state, key, default=None):
        return {"row": clicks.pop()} if clicks and key in keys else get(state, key, default)

    monkeypatch.setattr(
        st.column_config, "ButtonColumn", lambda **o: keys.append(o["key"]) or button_column(**o)
    )
    monkeypatch.setattr(type(st.session_state), "get", clicked)

    def press(app, number):
        cells = app.test.dataframe[0].value.to_numpy()
        buttons = [line for line, cell in enumerate(cells[:, 0]) if cell == "Open"]
        clicks.append(buttons[number])
        return app.run()

    return press


def table_of(app, column):
    return next(frame.value for frame in app.test.dataframe if column in frame.value.columns)


def test_a_paper_opens_on_its_recorded_scores_and_printed_table(dashboard, real_data, started):
    app = dashboard("overview")
    started.clear()
    app.press(PAPERS["sriraam"].title)
    scores = recorded().claims["sriraam"]
    for words in ("92.15%", percent(scores.published), percent(scores.held_out), "positive class"):
        assert words in app.text
    (table,) = (frame.value for frame in app.test.dataframe)
    assert table["FxNx z"].tolist()[:2] == ["6.2082", "–"]
    for name in PAPERS:
        assert (
            percent(recorded().claims[name].held_out)
            in app.open("comparison").set("Paper", name).text
        )
    assert not started


def test_a_chosen_table_is_computed_alone(dashboard, real_data, nothing_computed, started):
    app = dashboard(method="hussain").open("comparison", "Papers")
    started.clear()
    table = app.set("Table or figure", 5).test.dataframe[0].value
    assert started == ["Table 6"]
    assert table["TNR (%)", "Paper"][0] == "98.0"
    assert float(table["TNR (%)", "Ours"][0]) > 90


def test_the_printed_table_needs_no_data(dashboard, monkeypatch):
    monkeypatch.setattr(datasets, "is_available", lambda name: name.startswith("simulated"))
    app = dashboard(method="hussain").open("comparison", "Papers").set("Table or figure", 1)
    table = app.test.dataframe[0].value
    assert table["AUC", "Paper"][0] == "0.9991" and set(table["AUC", "Ours"]) == {"–"}
    assert "Open" not in table.to_numpy()
    assert "Bonn is not downloaded" in app.text
    labels = [plain(button.label) for button in app.set("Table or figure", 6).test.button]
    assert sum(label.startswith("Download") for label in labels) == 2


def test_a_surveyed_method_is_shown_as_our_rebuild(dashboard, real_data, started):
    app = dashboard(method="ewt-ctm").open("comparison", "Papers")
    assert "Our rebuild scores" in app.text and "no evidence against" in app.text
    app.session.views["Paper section"] = "About"
    assert table_of(app.run(), "Scores")["Scores"].tolist()[0] == "recorded"
    rows = table_of(app.press("Recompute these scores"), "Scores").set_index("Method")
    assert rows["Scores"][CLAIMS["ewt-ctm"].title] == "recomputed"
    assert set(rows.index) == {claim.title for claim in PAPERS["ewt-ctm"].claims.values()}


def test_a_papers_protocol_is_one_step_and_stays_with_its_data(dashboard, real_data, open_row):
    app = dashboard(data="simulated", method="gabani").open("comparison", "Papers")
    before = app.setup
    opened = open_row(app, 2).setup
    assert (opened.data, opened.task, opened.protocol.score_training_rows) == ("bonn", "N:S", True)
    assert "settings and protocol of Gabani and Paunwala 2018" in app.text
    assert "with data leakage" in app.text and "The change" not in app.text
    assert app.press("Undo the last change").setup == before
    app = dashboard("classifiers", **opened.to_query())
    assert app.setup == opened and "a paper's protocol" in app.text
    assert app.press("Test held out").setup == opened.update(protocol=HELD_OUT)
    assert app.press("Undo the last change").set("Dataset", "simulated").setup.protocol == HELD_OUT
    assert app.press("Undo the last change").set("Test on", "bern50").setup.protocol == HELD_OUT


def test_rank_tests_of_every_row_end_with_the_papers_protocol(dashboard):
    query = {"data": "simulated-pairs", "method": "baseline", "published": "row", "folds": "2"}
    app = dashboard("statistics", **query).open("statistics")
    assert app.control("Values tested").value == "row"
    assert app.press("Test held out").control("Values tested").value == "group"


@pytest.mark.slow
@pytest.mark.parametrize(("name", "index"), EXHIBITS)
def test_a_table_opens_a_page_with_its_numbers(dashboard, real_data, drawn, open_row, name, index):
    app = dashboard(method=name).open("comparison", "Papers").set("Table or figure", index)
    if labels := [b.label for b in app.test.button if re.match("(Compute|Draw) our", b.label)]:
        assert index == 0 or name in SLOW
        app.press(labels[0])
    assert not app.test.warning
    exhibit = drawn[-1] if declared(name)[index].columns else declared(name)[index]
    assert all(row.ours for row in exhibit.rows) if exhibit.columns else app.charts
    data = exhibit.data or QUICK_DATA[name]
    for number, link in enumerate(exhibit.links):
        buttons = app.open("comparison", "Papers").test.main.button
        [button for button in buttons if button.label.startswith("Open ")][number].click()
        check_page(app.run(), data, link, exhibit.rows)
    linked = [row for row in exhibit.rows if row.settings]
    for number in {0, len(linked) - 1} if linked else ():
        open_row(app.open("comparison", "Papers"), number)
        check_page(app, data, linked[number].settings, [linked[number]])


def check_page(app, data, settings, rows):
    setup = app.setup
    assert app.session.page.lower() == PLACES[settings.view][0]
    assert (setup.data, setup.task, setup.protocol) == (data, settings.task, settings.protocol)
    assert setup.method.key == settings.method.key
    assert not [warning for warning in app.test.warning if warning.icon == REFUSAL_ICON]
    assert app.charts
    for title, feature in zip(("x axis", "y axis"), settings.plotted, strict=False):
        assert app.control(title).value == feature
    if rows:
        CHECKS[settings.view](app, settings, rows)


def same_metrics(app, _, rows):
    shown = table_of(app, "Metric").set_index("Metric")["Value"]
    compared = [(column, cell) for column, cell in rows[0].ours.items() if column in METRIC_OF]
    assert compared
    for column, cell in compared:
        metric = METRICS[METRIC_OF[column]]
        ours = cell / 100 if column.endswith("(%)") else cell
        scale = 100 if metric.unit.symbol else 1
        # The table and the page round to different numbers of digits.
        assert float(shown[metric.heading()]) / scale == pytest.approx(
            ours, abs=0.0006, nan_ok=True
        )


def same_sweep(app, settings, rows):
    ours = [row.ours[ACCURACY] for row in rows[: len(settings.swept.values)]]
    assert table_of(app, ACCURACY)[ACCURACY].tolist() == ours


def same_statistics(app, settings, rows):
    shown = table_of(app, "Feature").set_index("Feature")
    for row in rows:
        if "Mode" in row.labels:
            for measure, r in row.ours.items():
                assert shown["Rank-biserial r"][f"{row.name} {measure}"] == r
        elif "Selected" in row.ours:
            assert shown["Selected"][row.name] == (row.ours["Selected"] == "yes")
        elif "p" in row.ours:
            assert float(shown["p"][row.name]) == row.ours["p"]
        else:
            for column in "pz":
                assert float(shown[column][row.name]) == row.ours[f"{settings.task} {column}"]


def same_scores_with_and_without(app, _, rows):
    cards = {card.label: float(card.value.rstrip("%")) for card in app.test.main.metric}
    for label in ("With outliers", "Without outliers"):
        assert cards[label] == pytest.approx(100 * rows[0].ours[label], abs=0.06)


def same_search(app, _, rows):
    pattern = r"error, ([\d.]+)%, is at box constraint (\S+) and kernel scale (\S+)\. "
    loss, box, scale = map(float, re.search(pattern, app.text).groups())
    ours = rows[0].ours
    assert loss == pytest.approx(100 * ours["Observed loss"], abs=0.06)
    assert (box, scale) == pytest.approx((ours["Box constraint"], ours["Kernel scale"]), rel=1e-3)


def same_network(app, _, rows):
    for row in rows:
        if row.labels.get("Part") in ("Test", "All"):
            assert f"{row.ours[ACCURACY]}%" in app.text
        elif "Predicted" in row.labels:
            spec = json.loads(app.test.get("plotly_chart")[-1].proto.spec)
            counts = re.findall(r"\d+", json.dumps(spec["data"][0]["text"]))
            assert {str(row.ours["Focal"]), str(row.ours["Non-focal"])} <= set(counts)


def same_number_of_rows(app, _, rows):
    assert f"each of {rows[0].ours['Frames']:,} rows" in app.text


CHECKS = {
    "performance": same_metrics,
    "sweep": same_sweep,
    "separation": same_statistics,
    "outliers": same_scores_with_and_without,
    "optimisation": same_search,
    "network": same_network,
    "distributions": same_number_of_rows,
}
