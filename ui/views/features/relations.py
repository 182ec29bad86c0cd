"""How the features relate to each other: two, several or all at a time."""

from core.figures import features as figures
from ui.components.bands import note_bands
from ui.components.charts import show_chart
from ui.components.messages import lead
from ui.components.pickers import pick_several, pick_two
from ui.jobs import cached
from ui.jobs.context import PageContext


def scatter(context: PageContext) -> None:
    table, y = cached.features(context)
    lead("The less the colours overlap, the better these two features separate the classes.")
    columns = pick_two(context)
    show_chart(figures.scatter(table, y, context.info, columns))
    note_bands(context, columns)


def parallel(context: PageContext) -> None:
    table, y = cached.features(context)
    lead(
        "Each line is one row of the feature table. Where the colours do not overlap, that "
        "feature separates the classes."
    )
    columns = pick_several(context)
    show_chart(figures.parallel_coordinates(table, y, context.info, columns))
    note_bands(context, columns)


def correlations(context: PageContext) -> None:
    table, _ = cached.features(context)
    lead("Features with a correlation near ±1 are largely redundant.")
    columns = pick_several(context)
    show_chart(figures.correlations(table, context.info, columns))
    note_bands(context, columns)


def projection(context: PageContext) -> None:
    figure = cached.of_features(context, figures.projection, context.info)
    lead(
        "Each point is one row of the feature table, and similar rows lie close together.",
        help="Principal components of the standardised features. The class labels are not used to "
        "compute them.",
    )
    show_chart(figure)
