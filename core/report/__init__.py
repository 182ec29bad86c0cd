"""One HTML file that holds a whole comparison, works offline and prints well."""

import datetime
import platform
from importlib import metadata
from pathlib import Path

import plotly.graph_objects as go

from .. import __version__, event_tables, tables
from ..comparison import Comparison
from ..data.catalog import CATALOG
from ..data.groups import GROUP_WORDS
from ..errors import Notice, in_words
from ..events.scoring import TOLERANCE
from ..exports import as_text, numeric_columns
from ..figures import comparison as comparison_figures
from ..figures import results as result_figures
from ..figures.events import event_leaderboard, tradeoffs
from ..prediction.predict import DISCLAIMER
from ..presets import about, citation

_LIBRARIES = ("numpy", "scipy", "scikit-learn", "pywavelets", "plotly")


def html_report(comparison: Comparison) -> str:
    import jinja2
    from plotly.offline import get_plotlyjs

    ranked, by_events = comparison.ranked, comparison.ranked_by_events
    best, reference = ranked[0], comparison.reference
    info = reference.info
    names = [result.name for result in ranked]
    used = (info.name, info.test and info.test.name)
    citations = [declared.citation for name, declared in CATALOG.items() if name in used]
    citations += [citation(result.method) for result in ranked if result.method]
    counts = best.scored.confusion()
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    template = environment.from_string(Path(__file__).with_name("template.html").read_text("utf-8"))
    return template.render(
        comparison=comparison,
        reference=reference,
        info=info,
        tables=tables,
        event_tables=event_tables,
        tolerance=TOLERANCE,
        event_figures=[
            _html(draw(by_events)) for draw in (event_leaderboard, tradeoffs) if by_events
        ],
        about=about,
        as_text=as_text,
        numeric_columns=numeric_columns,
        grouping=GROUP_WORDS.get(reference.grouping, "seizures"),
        classes=[
            {"Class": title, f"{info.noun.capitalize()}s": round(count)}
            for title, count in zip(
                info.class_titles, reference.by_recording.confusion().sum(axis=1), strict=True
            )
        ],
        leaderboard=_html(comparison_figures.leaderboard(ranked)),
        matrix=_html(comparison_figures.verdict_matrix(comparison.verdicts, names, info))
        if comparison.verdicts
        else "",
        waterfalls={
            name: _html(comparison_figures.waterfall(steps))
            for name, steps in comparison.audits.items()
        },
        figures=[
            _html(comparison_figures.leading_curves(ranked)),
            _html(result_figures.confusion(counts, info, f"Confusion matrix of {best.name}")),
        ],
        caveats=_caveats(comparison),
        citations=dict.fromkeys(filter(None, citations)),
        versions={
            "SeizureLab": __version__,
            "Python": platform.python_version(),
            **{name: metadata.version(name) for name in _LIBRARIES},
        },
        date=datetime.date.today().isoformat(),
        plotly_js=get_plotlyjs(),
    )


def _caveats(comparison: Comparison) -> list[str]:
    failures = (
        Notice.of(w).prefixed(f"{n} could not run: ") for n, w in comparison.failures.items()
    )
    notices = (*comparison.flattered, *comparison.event_caveats, *comparison.caveats, *failures)
    caveats = [notice.worded(in_words) for notice in notices]
    if comparison.variants_tried > 1:
        caveats.append(
            f"{comparison.variants_tried} variants were tried on this data. The best of many "
            "scores is too high on average; a locked final test set corrects for that."
        )
    return [*caveats, DISCLAIMER]


def _html(figure: go.Figure) -> str:
    # A fixed width keeps the figure within a printed page.
    figure.update_layout(template="plotly_white", width=700)
    config = {"displaylogo": False, "toImageButtonOptions": {"format": "svg"}}
    return str(figure.to_html(config, include_plotlyjs=False, full_html=False))
