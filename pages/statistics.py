from ui.components.tabs import tabs
from ui.shell import open_page
from ui.views.statistics import separation, surrogates

study = open_page("Statistics", "What separates the classes?")
tabs("Statistics", study, {"Separation": separation.show, "Surrogates": surrogates.show})
