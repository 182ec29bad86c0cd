"""A neural network's training curves."""

import streamlit as st

from core.base.text import percent, plural
from core.figures import epochs
from core.figures import results as figures
from core.figures.confusion import RATES
from core.inspection.fitted_models import NETWORK_SPLITS, by_epoch, network_runs
from core.learning.classifiers.cnn import TITLES, require_torch
from core.learning.classifiers.network import UNTRAINED
from ui.components.charts import show_charts
from ui.components.messages import lead, note
from ui.components.performance_charts import has_wide_matrix
from ui.jobs import cached
from ui.jobs.context import PageContext


def show(context: PageContext) -> None:
    if context.method.classifier.name == "cnn":
        _convolutional(context)
    else:
        _one_layer(context)


def _convolutional(context: PageContext) -> None:
    require_torch()
    method, protocol = context.method.untuned(), context.setup.protocol
    protocol = protocol.update(splitter="holdout", repeats=1)
    run = cached.computed("Training the network", by_epoch, context.dataset, method, protocol)
    lead(
        f"After {plural(len(run.test_loss), 'epoch')}, "
        f"{TITLES[str(method.value('classifier.network'))]} has "
        f"{'a balanced' if run.is_balanced else 'an'} accuracy of "
        f"{percent(run.test_accuracy[-1])} on {plural(run.n_tested, 'test segment')}.",
        help="This uses a single train/test split. The Performance tab tests every fold, and "
        "combines a recording's segments into one prediction.",
    )
    show_charts(epochs.loss(run, context.info), epochs.accuracy(run, context.info))
    note(
        "If the test loss rises while the training loss falls, the network is overfitting. "
        "Choosing the number of epochs from these curves gives an optimistic score, so tune it "
        "under Tuning, Optimisation."
    )


def _one_layer(context: PageContext) -> None:
    runs = cached.computed(
        "Training the network",
        network_runs,
        context.dataset,
        context.method.untuned(),
        context.setup.protocol.update(splitter="holdout", repeats=1),
        NETWORK_SPLITS,
        times=NETWORK_SPLITS,
    )
    run = runs[NETWORK_SPLITS // 2]
    test, everything = (run.parts[name] for name in ("Test", "All"))
    spread = ", ".join(percent(other.parts["All"].correct.mean()) for other in runs)
    lead(
        f"On the median split, the network classifies {percent(test.correct.mean())} of "
        f"{plural(len(test), 'test row')} correctly. With the training rows included, the "
        f"accuracy is {percent(everything.correct.mean())}.",
        help="A row is one segment of a recording, or the whole recording. The "
        f"{NETWORK_SPLITS} random splits score {spread} on all rows.",
    )
    if not run.history.best_epoch:
        st.warning(UNTRAINED, icon=":material/warning:")
    show_charts(
        figures.loss_by_epoch(run.history, context.info), figures.roc(run.parts, context.info)
    )
    matrices = [figures.confusion(p.confusion(), context.info, n) for n, p in run.parts.items()]
    show_charts(*matrices, across=1 if has_wide_matrix(context.info) else 2)
    note(RATES)
