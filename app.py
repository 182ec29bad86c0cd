"""SeizureLab's dashboard. Start it with `streamlit run app.py`."""

from ui.shell import run

run()
