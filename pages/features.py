from ui import show
from ui.shell import open_page
from ui.views import decompositions, features

study = open_page("Features", "Which numbers stand for a recording?")
features.editor(study)
show.tabs(
    "Features",
    study,
    {
        "Distributions": features.distributions,
        "Scatter": features.scatter,
        "Parallel": features.parallel,
        "Correlations": features.correlations,
        "Projection": features.projection,
        "Modes": decompositions.modes,
        "ApEn": decompositions.apen,
        "Table": features.table,
    },
)
