from ui.components.tabs import Views, tabs
from ui.shell import open_page
from ui.views.comparison import (
    audit,
    diagnostics,
    export,
    import_results,
    papers,
    ranking,
    significance,
    subjects,
    whole_study,
)

context = open_page("Comparison", "Which method performs best, and is the difference significant?")
views: Views = {
    "Leaderboard": ranking.show,
    "Significance": significance.show,
    "Diagnostics": {
        "Leakage audit": audit.show,
        "Feature importance": diagnostics.feature_importance,
        "Learning curve": diagnostics.training_size,
        "Difficult recordings": diagnostics.difficult_recordings,
        "Shuffled labels": diagnostics.shuffled_labels,
        # Last, so that no other view moves when the data has been read.
        **({"Subjects": subjects.show} if subjects.are_named(context) else {}),
    },
    "Papers and studies": {"Study": whole_study.show, "Papers": papers.show},
    "Export": export.show,
    "Import": import_results.show,
}
tabs("Comparison", context, views)
