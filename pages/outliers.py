from ui.components.tabs import tabs
from ui.shell import open_page
from ui.views.outliers import removal

context = open_page("Outliers", "Which recordings are outliers, and does excluding them help?")
tabs(
    "Outliers",
    context,
    {
        "Effect of removal": removal.effect_on_score,
        "All features": removal.all_features,
        "Outlying recordings": removal.recordings,
    },
)
