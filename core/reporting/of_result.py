"""The sections of one result, and of a sweep."""

from functools import partial

from ..base.errors import InputError
from ..evaluation.result import Result
from ..figures import results as figures
from ..figures.confusion import RATES
from ..figures.events import tradeoffs
from ..inspection.sweep import Sweep
from .section import CaptionedFigure, Section


def result_section(result: Result) -> Section:
    info, scored = result.info, result.scored
    caption = f"Method: {result.name}. {result.caption}"
    figure = partial(CaptionedFigure, caption=caption, data=info.tag)
    drawn = [confusion_figure(result)]
    if not result.is_outside_detector:
        roc = partial(figures.roc, {result.name: scored}, info)
        curve = partial(figures.precision_recall, scored, info, -1, result.metrics)
        if len(info.classes) > 2:
            roc = partial(figures.roc_by_class, scored, info)
            curve = partial(figures.precision_recall_by_class, scored, info)
        explained = f"{caption} {figures.AVERAGE_PRECISION}"
        drawn += [figure("roc", roc), figure("precision-recall", curve, caption=explained)]
    if result.events:
        drawn.append(figure("event-tradeoffs", partial(tradeoffs, [result])))
    return Section(result.name, result.summary, (), drawn, result.warnings)


def confusion_figure(result: Result) -> CaptionedFigure:
    title = f"Confusion matrix of {result.name}"
    draw = partial(figures.confusion, result.scored.confusion(), result.info, title)
    return CaptionedFigure(
        "confusion",
        draw,
        f"{result.caption} {RATES}",
        result.info.tag,
        len(result.info.classes) > 3,
    )


def sweep_section(sweep: Sweep) -> Section:
    if not 0 < len(sweep.axes) <= 2:
        raise InputError("A sweep can be drawn only if it varies one or two parameters.")
    first, draw = sweep.results[0], partial(figures.sweep, sweep)
    caption = (
        f"Method: {first.name}. {first.caption} The best setting is chosen on the test data, so "
        "its score is not held out."
    )
    figure = CaptionedFigure("sweep", draw, caption, first.info.tag, len(sweep.axes) == 2)
    return Section("Parameter sweep", "", (), [figure])
