"""What may be said of the scores with and without outlier removal."""

from dataclasses import replace

import numpy as np
import pytest

import core
from core import Method, Protocol
from core.base.text import p_in_words
from core.stats.outlier_removal import RemovalEffect, evaluate_both
from core.stats.significance import paired_test

LDA = Method(classifier="lda")
PROTOCOL = Protocol(folds=4)


@pytest.fixture(scope="module")
def with_artefacts(tmp_path_factory):
    """Two well-separated classes, but a few huge values in the lower one mislead LDA."""
    y = np.arange(120) % 2
    x = np.random.default_rng(0).normal(size=(120, 2)) + [[5 * label, 0] for label in y]
    x[:8:2, 0] += 1000
    path = tmp_path_factory.mktemp("artefacts") / "table.csv"
    rows = (
        f"{power},{entropy},{'ab'[label]}" for (power, entropy), label in zip(x, y, strict=True)
    )
    path.write_text("\n".join(["power,entropy,label", *rows]))
    return core.load(path)


def test_a_real_gain_is_called_significant_and_a_loss_a_loss(with_artefacts):
    before, after = evaluate_both(with_artefacts, LDA, 3, PROTOCOL)
    assert (before.method.outliers.name, after.method.outliers.name) == ("none", "tukey")
    assert before.n == after.n == 120 and after.score > before.score + 0.2
    effect = RemovalEffect(before, after)
    assert "significantly raises accuracy" in effect.sentence
    assert p_in_words(paired_test(before, after).p) in effect.sentence
    assert f"+{100 * (after.score - before.score):.1f} percentage points" in effect.details[0]
    assert "significantly lowers accuracy" in RemovalEffect(after, before).sentence
    assert "do not show it" in RemovalEffect(after, before, (before, after)).sentence
    assert "does not change accuracy significantly" in RemovalEffect(before, before).sentence


def test_scores_on_different_rows_are_not_tested(with_artefacts):
    protocol = PROTOCOL.update(drop_test_outliers=True)
    effect = RemovalEffect(*evaluate_both(with_artefacts, LDA, 3, protocol))
    assert effect.test is None and effect.after.n <= 116
    assert f"different rows (120 and {effect.after.n})" in effect.sentence
    assert "significant" not in " ".join([effect.sentence, *effect.details])
    leaky = RemovalEffect(
        *evaluate_both(with_artefacts, LDA, 3, PROTOCOL.update(tune_on_test=True))
    )
    assert leaky.test is None and "different rows" not in leaky.sentence


def test_one_tested_group_allows_no_test(with_artefacts):
    results = evaluate_both(with_artefacts, LDA, 3, PROTOCOL)
    alone = (
        replace(r, by_recording=replace(r.by_recording, group=np.zeros(120, int))) for r in results
    )
    effect = RemovalEffect(*alone)
    assert "cannot be tested" in effect.sentence and "95% CI" not in " ".join(effect.details)
