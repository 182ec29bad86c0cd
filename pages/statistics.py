from ui.components.tabs import tabs
from ui.shell import open_page
from ui.views.statistics import feature_count, separation, surrogates

context = open_page("Statistics", "Which features differ between the classes?")
tabs(
    "Statistics",
    context,
    {
        "Class separation": separation.show,
        "Number of features": feature_count.show,
        "Surrogate tests": surrogates.show,
    },
)
