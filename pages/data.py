from ui import show
from ui.shell import open_page
from ui.views import own_data, signals

study = open_page("Data", "What do the recordings look like?")
show.tabs(
    "Data",
    study,
    {
        "Traces": signals.traces,
        "Spectra": signals.spectra,
        "Spectrogram": signals.spectrogram,
        "Filters": signals.filters,
        "Checks": signals.checks,
        "Your own data": own_data.bring,
    },
)
