"""One HTML file that holds a whole comparison, works offline and prints well."""

import datetime
import platform
from importlib import metadata
from pathlib import Path

import plotly.graph_objects as go

from .. import __version__, tables
from ..comparison import Comparison
from ..data.catalog import CATALOG
from ..data.groups import GROUP_WORDS
from ..exports import columns_of
from ..figures import comparison as comparison_figures
from ..figures import results as result_figures
from ..prediction.predict import DISCLAIMER
from ..presets import CHANCE, DEVELOPED_ON, RECOMMENDED, about, citation

_LIBRARIES = ("numpy", "scipy", "scikit-learn", "pywavelets", "plotly")
_MOST_CURVES = 8


def html_report(comparison: Comparison) -> str:
    import jinja2
    from plotly.offline import get_plotlyjs

    ranked = comparison.ranked
    best, info = ranked[0], ranked[0].info
    names = [result.name for result in ranked]
    curves = {r.name: r.scored for r in ranked[:_MOST_CURVES] if r.name != CHANCE.name}
    used = (info.name, info.test and info.test.name)
    citations = [declared.citation for name, declared in CATALOG.items() if name in used]
    citations += [citation(result.method) for result in ranked if result.method]
    counts = best.scored.confusion()
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    template = environment.from_string(Path(__file__).with_name("template.html").read_text("utf-8"))
    return template.render(
        comparison=comparison,
        best=best,
        info=info,
        tables=tables,
        about=about,
        columns_of=columns_of,
        grouping=GROUP_WORDS[best.grouping],
        classes=[
            {"Class": title, "Recordings": round(count)}
            for title, count in zip(
                info.class_titles, best.by_recording.confusion().sum(axis=1), strict=True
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
            _html(result_figures.roc(curves, info)),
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
    caveats = list(comparison.results[0].data_warnings)
    caveats += [f"{r.name}: {w}" for r in comparison.results for w in r.method_warnings]
    caveats += [f"{name} could not run: {why}" for name, why in comparison.failures.items()]
    origins = {result.method.origin for result in comparison.results if result.method}
    developed_here = comparison.results[0].info.name in DEVELOPED_ON
    if developed_here and RECOMMENDED.name in origins:
        caveats.append("The recommended preset was developed on this data, which flatters it.")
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
