from ui import show
from ui.shell import open_page
from ui.views import explanations, leaderboard, papers, takeaway, verdicts

study = open_page("Comparison", "Is one method really better than another, and why?")
show.tabs(
    "Comparison",
    study,
    {
        "Leaderboard": leaderboard.leaderboard,
        "Verdicts": verdicts.verdicts,
        "Papers": papers.reproduction,
        "Audit": explanations.audit,
        "Why": explanations.why,
        "Tasks and subjects": verdicts.breakdown,
        "Take away": takeaway.take_away,
        "Bring in": takeaway.bring_in,
    },
)
