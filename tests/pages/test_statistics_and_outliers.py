"""The Statistics and Outliers pages show what the library computes."""

import core
from core import Method, part
from core.base.text import p_in_words, percent
from core.experiments.comparing import for_significance_tests
from core.papers import PAPERS
from core.stats.significance import paired_test
from tests.helpers import link

METHOD = Method(name="mine", features=["moments"], classifier="lda")
FENCED = METHOD.with_parts(outliers=part("tukey", k=0.5))


def opened(dashboard, page, method=METHOD):
    app = dashboard(page, **link("simulated-pairs", method))
    return app, core.load("simulated-pairs", app.setup.task)


def use_published_protocol(app):
    app.session.setup = app.setup.update(protocol=PAPERS["sriraam"].protocol)
    return app.run()


def cards(app):
    return {card.label: card.value for card in app.test.main.metric}


def test_statistics_opens_on_the_table_beside_box_plots_in_the_same_order(dashboard):
    app, dataset = opened(dashboard, "statistics")
    left, right = app.test.main.columns[-2:]
    table = left.dataframe[0].value
    assert list(table)[:3] == ["Feature", "z", "p"]
    names = ",".join(f'"{name}"' for name in table["Feature"])
    assert f'"ticktext":[{names}]' in right.get("plotly_chart")[0].proto.spec
    assert "larger in {1} than in {0}".format(*dataset.class_titles) in app.text
    assert "Effect size of each" in app.unfold("The effect sizes as a chart").charts


def test_a_number_of_features_is_adopted_or_tuned(dashboard):
    app, _ = opened(dashboard, "statistics")
    app.open("statistics", "Number of features")
    assert "optimistic" in app.text and "Current method" in app.charts
    scores = app.test.dataframe[0].value.set_index("Features kept")["Accuracy (%)"]
    app.set("Number of features", 2).press("Keep 2 features")
    assert f"Current method: 2 features, {scores[2]:.1f}%" in app.charts
    assert app.notices("chosen-on-data")
    app.press("Choose the number inside the folds")
    assert app.setup.method.tuning.is_on and not app.notices("chosen-on-data")
    assert "on its own training data" in app.text
    assert "on its own training data" not in use_published_protocol(app).text
    assert "every point is optimistic" in app.text


def test_outliers_opens_on_both_scores_and_their_paired_test(dashboard):
    app, dataset = opened(dashboard, "outliers", FENCED)

    def results(protocol):
        return [core.evaluate(dataset, method, protocol=protocol) for method in (METHOD, FENCED)]

    def as_cards(before, after):
        return {"With outliers": percent(before.score), "Without outliers": percent(after.score)}

    assert cards(app) == as_cards(*results(app.setup.protocol))
    test = paired_test(*results(for_significance_tests(app.setup.protocol)))
    assert test.p < 1 and f"paired test, {p_in_words(test.p)}" in app.text
    assert "Before removal" in app.charts and "After removal" in app.charts

    use_published_protocol(app)
    before, after = results(PAPERS["sriraam"].protocol)
    assert cards(app) == as_cards(before, after)
    assert f"different rows ({before.n} and {after.n})" in app.text
    assert "paired test, p" not in app.text and app.notices("data-leakage")


def test_statistics_says_that_selection_has_p_values_of_its_own(dashboard):
    app, _ = opened(dashboard, "statistics", METHOD.with_parts(selection="rank-sum"))
    assert "Selection uses the uncorrected p of every row" in app.text


def test_a_row_cannot_need_more_extreme_features_than_there_are(dashboard):
    app, dataset = opened(dashboard, "outliers", FENCED)
    n_features = core.feature_table(dataset, FENCED).select_dtypes("number").shape[1]
    (slider,) = (s for s in app.test.main.slider if s.label == "Minimum extreme features")
    assert slider.max == n_features


def test_chance_has_no_number_of_features_to_choose(dashboard):
    app, _ = opened(dashboard, "statistics", core.preset("chance"))
    assert "Chance ignores the signal" in app.open("statistics", "Number of features").text
