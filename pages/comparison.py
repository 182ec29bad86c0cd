from ui.components.tabs import tabs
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
views = {
    "Leaderboard": ranking.show,
    "Verdicts": verdicts.show,
    "Study": whole_study.show,
    "Papers": papers.show,
    "Audit": audit.show,
    "Why": why.show,
    "Subjects": subjects.show,
    "Take away": take_away.show,
    "Bring in": bring_in.show,
}
tabs("Comparison", study, views)
