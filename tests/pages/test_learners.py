"""The Classifiers page's last tab, for ANFIS and the convolutional networks."""

import sys

import pytest

from core import Method, Protocol, part
from core.experiments.study.setup import Setup

CNN = Method(segments=part("seconds", length=4), classifier=part("cnn", epochs=2))


def link(method):
    return Setup(data="simulated-pairs", method=method, protocol=Protocol(folds=2)).to_query()


def test_anfis_shows_its_memberships_in_place_of_a_network(dashboard):
    app = dashboard(**link(Method(features=["moments"], classifier=part("anfis", epochs=3))))
    assert "ANFIS has" in app.open("classifiers", "Memberships").text
    assert "Network" not in [tab.label for tab in app.test.tabs]
    last = app.control("Inputs").options[-1]
    assert app.set("Inputs", [last]).charts.count("Membership functions of") == 1
    assert f"Membership functions of {last}" in app.charts


def test_without_pytorch_the_tab_says_how_to_install_it(dashboard, monkeypatch):
    monkeypatch.setitem(sys.modules, "torch", None)
    assert "make run-deep" in dashboard(**link(CNN)).open("classifiers", "Network").text


@pytest.mark.deep
def test_a_convolutional_network_shows_its_epochs_and_predicts(dashboard):
    app = dashboard(**link(CNN))
    assert "2 epochs" in app.open("classifiers", "Network").text
    assert "epoch" in app.charts
    app.session.views["Recordings"] = "A loaded dataset"
    app.session.views["Dataset to classify"] = "simulated-pairs"
    assert len(app.train().prediction.labels) == 80
