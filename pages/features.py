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
        "EWT modes": decompositions.ewt_modes,
        "Fourier bands": decompositions.fourier_bands,
        "ApEn": decompositions.apen,
        "Table": features.table,
    },
)
