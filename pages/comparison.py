from ui.components.tabs import tabs
from ui.shell import open_page
from ui.views.comparison import (
    audit,
    breakdown,
    bring_in,
    papers,
    ranking,
    take_away,
    verdicts,
    why,
)

study = open_page("Comparison", "Is one method really better than another, and why?")
views = {
    "Leaderboard": ranking.show,
    "Verdicts": verdicts.show,
    "Papers": papers.show,
    "Audit": audit.show,
    "Why": why.show,
    "Tasks and subjects": breakdown.show,
    "Take away": take_away.show,
    "Bring in": bring_in.show,
}
tabs("Comparison", study, views)
