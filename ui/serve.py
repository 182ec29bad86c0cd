"""Run Streamlit's server, and load the first page's code while the browser is still starting."""

import gc
import runpy
import sys
import threading
import time

from streamlit import runtime

_POLL_SECONDS = 0.01
# Python's default of 5 ms makes the server slow to send a file while a page is computing.
_THREAD_SWITCH_SECONDS = 0.0005


def _preload() -> None:
    # Starting any earlier would only delay the server, and so the browser.
    while not (runtime.exists() and runtime.get_instance().state != runtime.RuntimeState.INITIAL):
        time.sleep(_POLL_SECONDS)
    # Imports make many objects and no garbage, so collecting would find nothing, now or later.
    gc.disable()
    try:
        import ui.shell
        import ui.views.overview.published

        ui.views.overview.published.recorded_answers()
        gc.freeze()
    finally:
        gc.enable()


if __name__ == "__main__":
    sys.setswitchinterval(_THREAD_SWITCH_SECONDS)
    threading.Thread(target=_preload, daemon=True).start()
    runpy.run_module("streamlit", run_name="__main__")
