import json

from core import Method, part
from tests.helpers import link


def test_modes_are_explored_without_changing_the_method_until_asked(dashboard):
    method = Method(features=["ewt"], channels="first")
    app = dashboard(**link("simulated-pairs", method)).open("features", "Decomposition")
    assert "the method's settings" in app.text and "95% of the power" in app.charts
    app.set("Number of modes", 3).set("Search band", "whole").set("Channel", 1)
    assert "into 3 modes" in app.charts and "channel y" in app.charts
    assert "95% of the power" not in app.charts
    assert "preview" in app.text and app.setup.method == method
    assert "Band 10" in app.set("Decomposition", "fdm").charts
    assert "into 4 modes" in app.press("Reset").charts
    app.set("Number of modes", 5).press("Use these settings in the method")
    assert app.setup.method.features == method.with_values({"features.ewt.modes": 5}).features
    assert "preview" not in app.text and "into 5 modes" in app.charts


def test_a_method_without_modes_can_preview_any_and_adopt_them(dashboard):
    app = dashboard(**link("simulated", Method())).open("features", "Decomposition")
    app.session.views["Boundaries"] = "All"
    spectrum = json.loads(app.run().test.get("plotly_chart")[0].proto.spec)
    assert int(spectrum["layout"]["title"]["text"].split()[3]) > 4
    app.set("Decomposition", "fdm").set("Number of bands", 3)
    assert "into 3 modes" in app.charts and app.setup.method.decomposition.name == "none"
    assert app.press("Extract features").setup.method.value("decomposition.bands") == 3


def test_band_edges_are_given_in_the_unit_that_the_method_uses(dashboard):
    app = dashboard("features", **link("simulated", Method(features=["spectrum"])))
    # The simulated data is sampled at 173.61 Hz.
    in_cycles = "VLF, 0.003 to 0.04 cycles per sample (0.521 to 6.94 Hz)"
    assert f"Band edges: {in_cycles}." in app.set("Feature", "VLF").text
    assert in_cycles in app.open("features", "Table").text
    assert {"segment", "channel"} < set(app.test.dataframe[0].value)
    in_hz = Method(features=[part("spectrum", unit="Hz"), part("fdm", bands=2)])
    app = dashboard("features", **link("simulated", in_hz))
    assert "VLF, 0.003 to 0.04 Hz;" in app.unfold("Edit the features and see their formulas").text
    assert "Band 2, 0.25 to 0.5 cycles per sample (43.4 to 86.8 Hz)" in app.text
