"""Looking changes nothing, and Back, Undo and a reload keep to the user's steps."""

import random
import re
import time
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

import core
from core import Axis, Method, Protocol, Tuning, part
from core.base.parts import lookup
from core.data.groups import GROUP_WORDS
from core.experiments.study.setup import Setup
from core.papers.presets import TITLES, title_of
from tests.browser.driver import PAGES

# Nothing here is at its widget's first option, minimum value or off position.
METHOD = Method(
    name="mine",
    preprocessing=[part("notch", frequency=60)],
    segments=part("seconds", length=7),
    features=["moments", "waveform"],
    selection=part("rank-sum", keep="top", top=6),
    outliers=part("tukey", k=4.5),
    reduction="pca",
    classifier=part("svm", kernel="gaussian", scale="medium", box=3, standardise=True),
    aggregation="vote",
    class_weights=True,
    tuning=Tuning(
        search="bayes", axes=[Axis(path="selection.top", low=3, high=6)], evaluations=3, folds=2
    ),
)
SETUP = Setup(
    data="simulated",
    task="N:S",
    method=METHOD,
    protocol=Protocol(folds=3, repeats=2, seed=7, group="source"),
    locked=True,
)
SHOWN = {
    "Method": "mine",
    "Folds": "3",
    "Repeats": "2",
    "Random seed": "7",
    "Group by": GROUP_WORDS["source"],
    "Lock a final test set": True,
    "Length (s)": "7",
    "Feature families": [lookup("feature", name).label for name in ("moments", "waveform")],
    "Feature selection": lookup("selection", "rank-sum").label,
    "Criterion": "top",
    "Features kept (tuned)": "6",
    "Fence distance (IQR)": "4.5",
    "Exclude outliers from training": True,
    "Kernel": "gaussian",
    "Kernel scale": "medium",
    "Box constraint": "3",
    "Class weights": True,
    "Dimensionality reduction": lookup("reduction", "pca").label,
    "Segment aggregation": lookup("aggregation", "vote").label,
    "Search method": "Bayesian optimisation",
    "Evaluations": "3",
    "Kernel scale: minimum": "1",
    "Kernel scale: maximum": "50",
    "Steps": "12",
}


def look_into_everything(user, area, check):
    for popover in area.get_by_test_id("stPopoverButton").locator("visible=true").all():
        popover.click()
        expect(user.page.get_by_test_id("stPopoverBody").locator("visible=true")).to_have_count(1)
        check()
        user.page.keyboard.press("Escape")
        check()
    for expander in area.locator("summary").locator("visible=true").all():
        for _ in ("open", "close"):
            expander.click()
            check()


@pytest.mark.slow
def test_opening_and_closing_everything_shows_the_right_values_and_changes_nothing(warm_start):
    user, seen = warm_start(), {}

    def check():
        user.settle()
        seen.update(shown := user.controls())
        assert not {name: value for name, value in shown.items() if SHOWN.get(name, value) != value}
        assert user.query == SETUP.to_query()

    user.visit(f"comparison?{urlencode(SETUP.to_query())}")
    user.press("Add the current method")
    for title in PAGES[::-1]:
        # The second click is the rerun after which a late widget would take its default.
        user.go(title)
        user.go(title)
        look_into_everything(user, user.sidebar, check)
        for _ in user.views():
            user.finish()
            check()
            look_into_everything(user, user.main, check)
    assert {label: seen.get(label) for label in SHOWN} == SHOWN
    expect(user.sidebar.get_by_role("button", name="Undo")).to_have_count(0, timeout=1)


def edits(page, setup):
    """What can be changed here, as (control, choice, the setup that it should give)."""
    for task in ("O:S", "N:S", "Z:S"):
        yield "Task", task, setup | {"task": task}
    for name in ("hussain", "ewt-svm"):
        preset = core.preset(name)
        fresh = {"origin": name, "box": preset.value("classifier.box"), "weights": False}
        yield "Method", TITLES[name], setup | fresh
    if page == "Classifiers":
        for box in ("0.02", "0.5", "20"):
            yield "Box constraint", box, setup | {"box": float(box)}
        yield "Class weights", None, setup | {"weights": not setup["weights"]}


def make(user, control, choice):
    if choice is None:
        user.press("More options")
        user.open(control)
        user.page.keyboard.press("Escape")
    else:
        box = user.page.get_by_role("combobox", name=control).first
        box.click()
        box.fill(choice)
        user.page.get_by_role("option").filter(
            has_text=re.compile(f"(^|· ){re.escape(choice)}$")
        ).click()
    user.settle()


def state_of(user):
    """The page, method, task and box; or None while the address and the controls disagree."""
    user.settle()
    linked, shown = Setup(data="").with_query(user.query)[0], user.controls()
    if (shown["Method"], shown["Task"][-3:]) != (
        title_of(linked.method),
        linked.task,
    ):
        return None
    title = user.main.get_by_role("heading", level=1).inner_text().split()[0]
    box = float(shown["Box constraint"]) if "Box constraint" in shown else None
    return None if "arrived" in user.query else (title, linked.method.key, linked.task, box)


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "steps"), [(0, 14), (1, 70)])
def test_a_random_walk_agrees_with_a_plain_model(warm_start, seed, steps):
    user, rng = warm_start(), random.Random(seed)
    user.visit("classifiers?task=O:S")
    box = core.preset("hussain").value("classifier.box")
    history = [("Classifiers", {"task": "O:S", "origin": "hussain", "box": box, "weights": False})]
    here, trail = 0, []
    for _ in range(steps):
        page, setup = history[here]
        moves = ["edit"] * 5 + ["page"] * 2 + ["reload"] + (["back"] * 3 if here else [])
        if here < len(history) - 1:
            moves += ["forward"] * 2
        trail.append(move := rng.choice(moves))
        if move == "edit":
            control, choice, setup = rng.choice([e for e in edits(page, setup) if e[2] != setup])
            trail[-1] = control, choice
            make(user, control, choice)
        elif move == "page":
            others = ["Classifiers"] * 6 + list(PAGES[1:])
            user.go(page := rng.choice([title for title in others if title != page]))
        elif move == "reload":
            user.page.reload()
            user.sees("Next:")
        else:
            here += 1 if move == "forward" else -1
            getattr(user.page, f"go_{move}")()
        if move in ("edit", "page"):
            history[here + 1 :], here = [(page, setup)], here + 1
        page, setup = history[here]
        method = core.preset(setup["origin"]).with_values({"classifier.box": setup["box"]})
        method = method.update(class_weights=setup["weights"])
        expected = page, method.key, setup["task"], setup["box"] if page == "Classifiers" else None
        deadline = time.monotonic() + 30
        while (state := state_of(user)) != expected:
            assert time.monotonic() < deadline, f"{state} is not {expected} after {trail}"
    user.page.evaluate("steps => history.go(-steps)", here + 1)
    expect(user.page).to_have_url("about:blank")


@pytest.mark.slow
def test_a_tables_class_is_renamed_in_the_preview_and_its_label_cell_is_locked(start, tmp_path):
    rows = "".join(f"{index * 7 % 11},{index % 5},{'xy'[index % 2]}\n" for index in range(30))
    (table := tmp_path / "t.csv").write_text("power,width,label\n" + rows)
    user = start()
    user.visit("data")
    user.tab("Your own data")
    user.open("Files or a zip")
    user.upload(table)
    user.sees("15 x, 15 y")
    user.finish()
    _, classes, files = user.main.get_by_test_id("stDataFrame").all()
    label = files.locator("td", has_text="x, y")
    expect(label).to_have_attribute("aria-readonly", "true")
    classes.scroll_into_view_if_needed()
    for _ in ("select", "edit"):
        classes.click(position={"x": 30, "y": 88}, delay=100)
    user.page.locator(".gdg-input").fill("seizure")
    user.page.keyboard.press("Enter")
    user.sees("15 x, 15 seizure")
