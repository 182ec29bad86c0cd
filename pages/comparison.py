from ui.components.tabs import Views, tabs
from ui.shell import open_page
from ui.views.comparison import (
    audit,
    bring_in,
    papers,
    ranking,
    subjects,
    take_away,
    verdicts,
    whole_study,
    why,
)

study = open_page("Comparison", "Is one method really better than another, and why?")
views: Views = {
    "Leaderboard": ranking.show,
    "Verdicts": verdicts.show,
    "Look closer": {"Audit": audit.show, "Why": why.show, "Subjects": subjects.show},
    "Papers and studies": {"Study": whole_study.show, "Papers": papers.show},
    "Share": {"Take away": take_away.show, "Bring in": bring_in.show},
}
tabs("Comparison", study, views)
