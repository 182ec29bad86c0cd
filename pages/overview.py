from ui.components.presenter import present
from ui.components.tabs import tabs
from ui.shell import open_page
from ui.state.session import session
from ui.views.overview import own_study, published

context = open_page("SeizureLab", "Which ways of classifying epileptic EEG really work?")
views = {
    "Published claims": published.show,
    "Other methods": published.show_rebuilds,
    "Your study": own_study.show,
}


def opening_tab() -> str:
    return "Your study" if own_study.has_results(context) else "Published claims"


if talk := session().talk:
    present(talk)
else:
    tabs("Overview", context, views, opening=opening_tab)
