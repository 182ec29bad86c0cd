"""The Features page: the families' editor, and views of the table."""

from collections.abc import Sequence

import streamlit as st

from core.arrays import Array
from core.evaluation.separation import telling_columns
from core.features.table import FeatureTable
from core.figures import features as figures
from core.method import Part
from core.parts import lookup
from core.text import for_markdown, plural

from .. import cached, editors, show
from ..choices import setup
from ..study import OpenStudy
from ..visitor import visitor
from ..widgets import button, folded, pick, row, view

_ROWS_SHOWN = 500


def editor(study: OpenStudy) -> None:
    if not (details := folded("Choose families and parameters, and see their formulas")).open:
        return
    with details:
        method = study.method
        if not method.takes_signals:
            editors.parts_choice("features", "Feature families")
        with row():
            editors.part_choice("segments", "Segments", width=220)
            editors.parameters("segments")
            editors.part_choice("channels", "Several channels", width=190)
            editors.parameters("channels")
        if method.takes_signals:
            return
        with row():
            editors.part_choice("decomposition", "Run them on the modes of", width=220)
            editors.parameters("decomposition")
        for name, family in method.members("features").items():
            spec = lookup("feature", family.name)
            with st.container(border=True):
                title = for_markdown(editors.member_title(name, spec))
                st.markdown(f"**{title}.** {for_markdown(spec.help)}")
                if spec.params:
                    with row():
                        editors.parameters(f"features.{name}")
                        button(
                            "Add it again",
                            _add_again,
                            family,
                            key=f"again {name}",
                            type="tertiary",
                            icon=":material/add:",
                            help="To use it with other parameters too.",
                        )
                if spec.formulas:
                    st.markdown(
                        "  \n".join(
                            rf"{for_markdown(n)}: $\;{formula}$" for n, formula in spec.formulas
                        )
                    )


def _add_again(family: Part) -> None:
    editors.set_parts(features=[*setup().method.features, family])


def distributions(study: OpenStudy) -> None:
    found, y, best = _ranked(study)
    with row():
        with st.container():
            show.lead(
                f"Each of {plural(len(y), 'row')} has {plural(len(found.columns), 'feature')}, "
                f"and {best[0]} separates the classes best.",
                help="A row is one segment of a recording, or the whole of it.",
            )
        column = pick("Feature", best, width=240, label_visibility="collapsed")
    show.chart(figures.distribution(found, y, study.info, column))
    if not study.dataset.columns:
        family = study.method.members("features")[found.families[found.columns.index(column)]]
        spec = lookup("feature", family.name)
        formula = dict(spec.formulas).get(column)
        words = for_markdown(f"{spec.label}. {spec.help}")
        st.caption(rf"{words} {for_markdown(column)} $= {formula}$" if formula else words)
    show.cautions(found.warnings)


def scatter(study: OpenStudy) -> None:
    found, y, _ = _ranked(study)
    show.lead("Where the colours do not mix, these two features tell the classes apart.")
    show.chart(figures.scatter(found, y, study.info, pick_two(study)))


def parallel(study: OpenStudy) -> None:
    found, y, best = _ranked(study)
    show.lead("Each line is a row. The classes differ where their bundles part.")
    show.chart(figures.parallel_coordinates(found, y, study.info, _pick_several(best, 8)))


def correlations(study: OpenStudy) -> None:
    found, _, best = _ranked(study)
    show.lead("Features that correlate near ±1 say the same thing twice.")
    show.chart(figures.correlations(found, study.info, _pick_several(best, 8)))


def projection(study: OpenStudy) -> None:
    found, y, _ = _ranked(study)
    key = "projection", study.dataset.key, study.method.table_key
    show.lead(
        "Rows with similar features lie close together here.",
        help="Principal components of the standardised features. They know nothing of the classes.",
    )
    show.chart(visitor().keep(key, lambda: figures.projection(found, y, study.info)))


def table(study: OpenStudy) -> None:
    (found, _), dataset = cached.features(study), study.dataset
    show.download(
        "The whole table as CSV", lambda: found.to_csv(dataset), "features.csv", type="primary"
    )
    st.dataframe(
        found.to_frame(dataset).head(_ROWS_SHOWN), hide_index=True, placeholder="undefined"
    )
    show.cautions(found.warnings)


def pick_two(study: OpenStudy) -> tuple[str, str]:
    best = _ranked(study)[2]
    with row():
        return pick("Across", best, width=300), pick("Up", best, 1, width=300)


def _ranked(study: OpenStudy) -> tuple[FeatureTable, Array, list[str]]:
    """With the columns, the most telling first."""
    found, y = cached.features(study)
    key = "ranked", study.dataset.key, study.method.table_key
    return found, y, visitor().keep(key, lambda: telling_columns(found, y))


def _pick_several(best: Sequence[str], count: int) -> list[str]:
    return view(
        st.multiselect,
        "Features",
        list(best[:count]),
        key=f"{count} features",
        options=best,
        max_selections=figures.MOST_COLUMNS,
        label_visibility="collapsed",
    )
