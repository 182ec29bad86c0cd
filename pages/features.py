from ui.components.tabs import Views, tabs
from ui.shell import open_page
from ui.views.features import (
    apen,
    correlations,
    distributions,
    families,
    modes,
    parallel,
    phase,
    projection,
    scatter,
    table,
)

study = open_page("Features", "Which numbers stand for a recording?")
families.show(study)
views: Views = {
    "Distributions": distributions.show,
    "Relations": {
        "Scatter": scatter.show,
        "Parallel": parallel.show,
        "Correlations": correlations.show,
        "Projection": projection.show,
    },
    "In the signal": {
        "Modes": modes.show,
        **({"Phase plots": phase.show} if phase.families_of(study.method) else {}),
        "ApEn": apen.show,
    },
    "Table": table.show,
}
tabs("Features", study, views)
