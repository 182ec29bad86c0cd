"""No traceback reaches a page, whatever the data, the method or the state."""

import itertools
import json
import os
import re

import numpy as np
import pytest

import core
from core import Method, part
from core.papers import SURVEYED
from tests.helpers import LEARNERS, link, preset_marks, write_folder, write_parts
from tests.pages.conftest import refusal
from ui.state import uploads

PAGES = ("data", "features", "statistics", "outliers", "classifiers", "comparison", "predict")
DATASETS = ("simulated", "simulated-pairs", "bonn", "bern50", "szdb", "bern")
# `make test-all` tries every pair; otherwise each dataset and each preset comes once.
THOROUGH = bool(os.environ.get("SEIZURELAB_TEST_ALL"))
PAIRS = list(
    itertools.product(DATASETS, LEARNERS)
    if THOROUGH
    else zip(itertools.cycle(DATASETS), [n for n in LEARNERS[::-1] if n not in SURVEYED])
)
PAIRS = PAIRS if THOROUGH else [*PAIRS, *(("simulated-pairs", n) for n in ("sriraam", *SURVEYED))]
PAIRS = [pytest.param(*p, marks=preset_marks(p[1], ("minirocket", *SURVEYED))) for p in PAIRS]


ON_OUTLIERS = {"Effect of removal", "All features", "Outlying recordings"}
# The papers take minutes and depend on no choice, so the quick tours leave them to a slow test.
ON_FEATURES = {
    "Distributions", "Scatter plot", "Parallel coordinates", "Correlations", "PCA", "Table",
    "Class separation", "Number of features", *ON_OUTLIERS, "Feature importance",
}  # fmt: skip


def expected_refusals(method):
    return ON_FEATURES if core.preset(method).takes_signals else set()


@pytest.fixture
def add_folder(tmp_path):
    """Gives the handle of a folder, as if it had been loaded on the Data page."""
    notes = []

    def add(folder):
        notes.append(uploads.folder() / f"own-{tmp_path.name}-{folder.name}.json")
        notes[-1].parent.mkdir(exist_ok=True)
        content = {"title": folder.name, "path": str(folder), "options": {"fs": 100}}
        notes[-1].write_text(json.dumps(content))
        return notes[-1].stem

    yield add
    for note in notes:
        note.unlink()


@pytest.mark.parametrize(("data", "method"), PAIRS)
def test_every_page_over_datasets_and_presets(dashboard, request, data, method):
    if not data.startswith("simulated"):
        request.getfixturevalue("real_data")
    query = link(data, method)
    del query["task"]
    app = dashboard(**query)
    if THOROUGH:
        if data != "bern":
            app.open("comparison").press("Add the current method")
        refused = app.tour(PAGES)
        if data == "szdb":
            # It has one class, and one sample a heartbeat.
            its_limits = re.compile("one class|too short|undefined")
            odd = {tab for tab, why in refused.items() if not its_limits.search(why)}
            assert odd <= expected_refusals(method), [refused[tab] for tab in odd]
            assert "Traces" not in refused and "Performance" in refused
        else:
            # Without its download, every tab offers that.
            assert set(refused) == (set() if data == "bern" else expected_refusals(method)), refused
    for page in PAGES:
        assert page.capitalize() in app.open(page).text
    if data not in ("szdb", "bern"):
        assert app.open("classifiers", "Performance").result.interval


@pytest.mark.slow
def test_every_tab_with_a_full_leaderboard(dashboard):
    app = dashboard(
        **link(
            "simulated-pairs", Method(features=["moments"], classifier=part("network", hidden=5))
        )
    )
    assert not app.open("comparison").press("Add the current method").tour(PAGES)
    assert "Learning curve" in app.open("comparison", "Learning curve").charts
    assert "misclassify" in app.open("comparison", "Difficult recordings").text
    app.open("comparison", "Shuffled labels")
    assert "Chance level is 50.0%" in app.press("Shuffle the labels").text
    before = app.open("comparison", "Significance").text.lower().count("permutation test")
    assert app.press("Permutation test").text.lower().count("permutation test") > before
    app.open("comparison", "Leaderboard").press("Lock a final test set").press(
        "Score it on the final"
    )
    assert "16 recordings are reserved" in app.text
    assert len(app.test.dataframe) == 2
    app.session.views["Recordings"] = "A loaded dataset"
    app.session.views["Dataset to classify"] = "simulated-pairs"
    assert len(app.train().prediction.labels) == 64


@pytest.mark.parametrize(
    ("method", "kind"),
    [
        (Method(selection=part("rank-sum", p=1e-12)), "empty-selection"),
        (Method(features=["waveform"], outliers=part("tukey", k=0)), "emptied-class"),
        (Method(classifier=part("knn", k=1000)), "input"),
        (Method(features=["coupling"]), "input"),
        (Method(preprocessing=[part("notch", frequency=900)]), "input"),
    ],
    ids=["selection", "fences", "k", "channels", "notch"],
)
def test_an_awkward_method_shows_a_result_or_a_way_forward(
    dashboard, add_folder, tmp_path, method, kind
):
    folder = write_folder(tmp_path / "eeg", n=6)
    app = dashboard("classifiers", **link(add_folder(folder), method))
    assert app.notices(kind)
    app.open("comparison").press("Add the current method")
    refused = app.tour(PAGES if THOROUGH else PAGES[2:6])
    if kind == "input":
        message = refusal(core.evaluate, core.load(folder, fs=100), method, app.setup.protocol)
        assert message in refused["Performance"]
        # The other views may name the method differently, but give the same advice.
        advice = message.rpartition(". ")[2]
        assert all(shown.endswith(advice) for shown in refused.values()), refused
    else:
        assert not refused


@pytest.mark.parametrize("kind", ["three", "flat", "table"])
def test_awkward_data_shows_a_result_or_a_way_forward(dashboard, add_folder, tmp_path, kind):
    folder = tmp_path / kind
    if kind == "table":
        folder.mkdir()
        (folder / "t.csv").write_text(
            "a*b,<i>c,label\n" + "".join(f"{i * i},,{'xy'[i // 6]}\n" for i in range(12))
        )
    else:
        paths = sorted(write_folder(folder, n=2).rglob("*.txt"))
        for path in paths if kind == "flat" else ():
            np.savetxt(path, np.zeros(300))
        if kind == "three":
            paths[-1].unlink()
    app = dashboard(**link(add_folder(folder), "hussain"))
    app.open("classifiers")
    if kind == "table":
        assert app.result and "skipped" in app.text
        message = ""
    else:
        dataset = core.load(folder, fs=100)
        message = refusal(core.evaluate, dataset, app.setup.method, app.setup.protocol)
        assert message in app.text
    refused = app.open("comparison").press("Add the current method").tour(PAGES)
    same_cause = {tab for tab, shown in refused.items() if message in shown}
    expected = {
        # The audit fails first under the published protocol, with another message.
"three": same_cause | {"Leakage audit"},
        "flat": {"Decomposition", "Surrogate tests", *ON_OUTLIERS, "Performance"} | same_cause,
        "table": {
            "Traces", "Viewer", "Spectra", "Spectrogram", "Filters", "Decomposition",
            "Approximate entropy", "Decision boundary", "Surrogate tests",
        },
    }  # fmt: skip
    assert set(refused) == expected[kind], refused


def test_a_link_with_nonsense_says_so_and_opens_on_a_working_choice(dashboard):
    app = dashboard(data="../../etc", method="~AAAA", seed="many")
    assert all(f"link's {key}" in app.text for key in ("data", "method", "seed"))
    assert app.test.get("plotly_chart")
    assert refusal(core.load, "simulated", "x:y") in dashboard(data="simulated", task="x:y").text
    message = refusal(core.load, "simulated", "F:S", subject="nobody")
    assert message in dashboard(data="simulated", task="F:S", subject="nobody").text


def test_a_change_deep_in_a_folder_reaches_the_page(dashboard, add_folder, tmp_path):
    folder = write_folder(tmp_path / "eeg", n=3)
    app = dashboard(data=add_folder(folder))
    assert "3 normal, 3 seizure" in app.text
    np.savetxt(folder / "seizure" / "s99.txt", np.arange(640) % 7)
    assert "3 normal, 4 seizure" in app.run().text


@pytest.mark.parametrize("method", ["baseline", "minirocket"])
def test_every_tab_with_a_second_dataset(dashboard, add_folder, tmp_path, method):
    first, second = map(add_folder, write_parts(tmp_path / "ward"))
    app = dashboard(**link(first, method), test=second)
    result = app.open("classifiers", "Performance").result
    assert (result.n, result.info.test.name) == (6, "test")
    refused = app.open("comparison").press("Add the current method").tour(PAGES[1:6])
    assert set(refused) == expected_refusals(method), refused
    assert "test=test" in app.open("comparison", "Export").test.code[0].value
