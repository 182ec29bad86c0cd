"""Files saved by a release open in every later one. Each version has a sample in `saved/`."""

import base64
import json
import re
import zlib
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import core
from core import InputError
from core.base import formats
from core.data.overlap import stretch_hashes
from core.experiments.study.file import Study
from core.experiments.study.setup import Setup
from core.learning.presets import CLASSIFIERS
from core.papers.presets import PRESETS, citation
from core.prediction.model import Model
from tests.helpers import FS, eeg_like, two_classes

SAVED = Path(__file__).parents[1] / "saved"
LOADERS = {"method": core.preset, "model": core.load_model, "study": core.load_study}


def test_every_format_version_has_a_sample():
    wanted = {
        f"{kind}-{v}.json" for kind, last in formats.VERSIONS.items() for v in range(1, last + 1)
    }
    assert {path.name for path in SAVED.iterdir()} == wanted


def test_a_method_of_version_1():
    method = core.preset(SAVED / "method-1.json")
    assert (method.name, method.value("outliers.k"), method.tuning.evaluations) == (
        "sriraam",
        3,
        30,
    )
    assert [axis.path for axis in method.tuning.axes] == ["classifier.box", "classifier.scale"]


def test_a_model_of_version_1():
    model, new = core.load_model(SAVED / "model-1.json"), two_classes(10, gain=3, seed=1)
    assert not model.warnings
    assert core.predict(model, new).labels == [r.label for r in new.recordings]


def test_a_study_of_version_1():
    study = core.load_study(SAVED / "study-1.json")
    assert [result.name for result in study.comparison.results] == ["tuned", "baseline", "chance"]
    assert study.comparison.verdicts[-1].winner == "baseline"
    assert study.comparison.results[0].folds[0].search.best == {"classifier.k": 1}
    assert study.comparison.audits["baseline"][-1].result.accuracy == 1


def test_a_model_of_version_1_is_the_same_when_it_is_saved_again():
    model, new = core.load_model(SAVED / "model-1.json"), two_classes(10, gain=1.5, seed=1)
    before, after = (core.predict(m, new) for m in (model, Model.from_json(model.to_json())))
    np.testing.assert_array_equal(before.probabilities, after.probabilities)
    assert after.labels == before.labels


def test_a_model_of_version_1_finds_rare_seizures_as_its_method_does():
    def recordings(n_normal, n_seizure, seed):
        x = eeg_like((n_normal + n_seizure, 1, 256), seed)
        x[n_normal:] *= 1.4
        return core.from_arrays(x, ["normal"] * n_normal + ["seizure"] * n_seizure, FS)

    # The first release trained it on recordings(190, 10, 0), and found 6 of these 20 seizures.
    model, new = core.load_model(SAVED.parent / "rare-seizures-model-1.json"), recordings(20, 20, 1)
    evaluated = core.evaluate(recordings(190, 10, 0), model.method, test=new).by_recording
    labelled, seizure = core.predict(model, new), evaluated.predicted() == 1
    assert [label == "seizure" for label in labelled.labels] == seizure.tolist()
    assert seizure[20:].sum() > 6
    np.testing.assert_array_equal(labelled.probabilities[:, 1] >= model.threshold, seizure)
    as_released = [0.00015422, 0.71848352, 0.12311194]
    np.testing.assert_allclose(labelled.probabilities[[0, 20, 39], 1], as_released, atol=1e-3)


def test_a_method_of_version_2():
    method = core.preset(SAVED / "method-2.json")
    assert (method.origin, method.decomposition.name) == ("hussain", "dwt")
    assert (method.value("features.entropy#2.m"), method.value("aggregation.points")) == (1, 4)


def test_a_method_of_version_3_knows_the_recordings_that_chose_its_value():
    method = core.preset(SAVED / "method-3.json")
    assert core.evaluate(two_classes(10, 128), method, folds=2).chosen_overlap == "all"


def test_a_model_of_version_2():
    model, new = core.load_model(SAVED / "model-2.json"), two_classes(10, 128, gain=3, seed=1)
    assert (set(model.weights), model.warnings) == ({"classifier", "aggregation"}, ())
    assert core.predict(model, new).labels == [r.label for r in new.recordings]


def test_a_model_of_version_3():
    model = core.load_model(SAVED / "model-3.json")
    new = two_classes(10, 128, gain=3, seed=1, subjects=["p1", "P3"] * 5)
    labelled = core.predict(model, new)
    assert (labelled.labels, model.warnings) == ([r.label for r in new.recordings], ())
    assert labelled.agreement == (5, 5)


def test_a_model_of_version_4():
    model, new = core.load_model(SAVED / "model-4.json"), two_classes(10, 128, gain=3, seed=1)
    assert [source.credit for source in model.training_data] == ["From the east.", "From the west."]
    assert core.predict(model, new).labels == [r.label for r in new.recordings]


def test_a_study_of_version_2():
    result = core.load_study(SAVED / "study-2.json").comparison.results[0]
    assert (result.n, result.info.test.overlap) == (8, ("0",))
    assert [notice.level for notice in result.warnings if notice.kind == "overlap"] == ["warning"]


def test_a_study_of_version_3():
    study = core.load_study(SAVED / "study-3.json")
    assert study.benchmark.ranks == {"mine": 1, "chance": 2}
    assert "nowhere is neither" in study.benchmark.cells["lost", "mine"].reason
    assert study.transfers[0].cells["east", "west"].score == 1
    assert [change.result.accuracy for change in study.ablations[0].changes] == [0.625, 1]


def test_a_study_of_version_4():
    comparison = core.load_study(SAVED / "study-4.json").comparison
    assert (comparison.final_uses, comparison.final_unlocks) == (("baseline", "baseline"), 1)
    assert set(comparison.reference.info.subjects) == {f"Patient {n}" for n in range(1, 6)}


def test_a_study_of_version_5():
    fixed, *_, imported = core.load_study(SAVED / "study-5.json").comparison.results
    assert (fixed.events.total.found, fixed.is_held_out) == (2, True)
    assert (imported.events.total.latencies, imported.is_held_out) == ((3, 3), False)


@pytest.mark.parametrize("version", range(1, formats.VERSIONS["study"] + 1))
def test_a_study_of_any_version_can_be_passed_on_with_its_scores(version):
    study = core.load_study(SAVED / f"study-{version}.json")
    again = Study.from_json(study.to_json())
    assert [r.accuracy for r in again.results] == [r.accuracy for r in study.results]


def test_a_model_saved_before_the_ewt_had_a_search_band_predicts_as_it_did():
    model = core.load_model(SAVED.parent / "ewt-model-3.json")
    probabilities = core.predict(model, two_classes(4, 256, gain=1.5, seed=1)).probabilities
    as_saved = [0.2302516975, 0.2343638125, 0.9758479363, 0.9384580312]
    np.testing.assert_allclose(probabilities[:, 1], as_saved, atol=1e-6)
    assert not model.warnings


def test_methods_saved_before_the_ewt_had_a_search_band_keep_the_whole_spectrum():
    whole = core.part("ewt", band="whole")
    method = core.Method(decomposition=whole, features=["moments", whole])

    def before(text):
        return re.sub(r'"band": ?"whole",', "", text)

    assert core.Method.from_json(before(method.to_json())) == method
    packed = base64.urlsafe_b64encode(zlib.compress(before(method.model_dump_json()).encode()))
    assert Setup(data="bonn").with_query({"method": f"~{packed.decode()}"})[0].method == method
    saved = Study.of(core.evaluate(two_classes(8, 128), method, folds=2)).to_json()
    with formats.unsealed("study", saved, "It") as content:
        study = Study.from_json(formats.seal("study", json.loads(before(json.dumps(content)))))
    assert study.setup.method == study.results[0].method == method


def test_a_hand_written_ewt_takes_the_default_search_band():
    text = '{"features": [{"name": "ewt", "params": {"rule": "scalespace", "modes": 4}}]}'
    assert core.Method.from_json(text).value("features.ewt.band") == "power"


def test_credit_follows_a_method_whatever_it_is_called():
    renamed = core.preset("hussain").with_values({"classifier.box": 3}).update(name="Mine")
    old = '{"name": "sriraam (k 2)", "version": 1}'
    assert citation(core.Method.from_json(renamed.to_json())).startswith("Hussain 2018")
    assert citation(core.Method.from_json(old)).startswith("Sriraam")
    assert citation(core.Method(name="hussain-like")) == ""


@pytest.mark.parametrize("name", PRESETS)
def test_a_method_survives_a_file_and_a_link(name):
    method = PRESETS[name].update(name="mine", class_weights=True)
    setup = Setup(
        data="bonn", task="Z+O:S", method=method, protocol=core.Protocol(seed=4), locked=True
    )
    assert core.Method.from_json(method.to_json()) == method
    assert Setup(data="other").with_query(setup.to_query()) == (setup, [])


@pytest.mark.parametrize(
    "query",
    [
        {"method": "os.system"},
        {"method": "~é"},
        {"method": "~eJwDAAAAAAE"},
        {"seed": "-1"},
        {"folds": "x"},
        {"group": "?"},
        {"locked": "maybe"},
    ],
)
def test_nonsense_in_a_link_is_named_and_left_out(query):
    setup, problems = Setup(data="bonn").with_query(query | {"task": "O:S"})
    assert setup == Setup(data="bonn", task="O:S")
    assert len(problems) == 1


@pytest.mark.parametrize(
    "name", ["Linear SVM", "Bagged trees", "Subspace KNN", "Neural network", "Blend"]
)
def test_a_loaded_model_predicts_exactly_as_before(name):
    model = core.train(
        two_classes(16, gain=1.2),
        core.Method(features=["moments"], classifier=CLASSIFIERS[name]),
        folds=2,
    )
    new = two_classes(6, seed=1)
    np.testing.assert_array_equal(
        *(core.predict(m, new).probabilities for m in (model, Model.from_json(model.to_json())))
    )


def test_a_model_that_refits_differently_is_refused():
    with formats.unsealed("model", (SAVED / "model-1.json").read_bytes(), "sample") as content:
        content["y"] = formats.pack(1 - formats.unpack(content["y"]))
    with pytest.raises(InputError, match="refitting"):
        Model.from_json(formats.seal("model", content))


@pytest.mark.parametrize("kind", LOADERS)
def test_a_damaged_newer_or_other_file_is_refused_by_name(kind, tmp_path):
    text = (SAVED / f"{kind}-1.json").read_text("utf-8")
    content = json.loads(text)
    cases = {
        "not JSON": text[:-20],
        "Upgrade": json.dumps(content | {"version": 99}),
        f"not a {kind} file": json.dumps(content | {"format": "other"}),
        "damaged|extra": json.dumps(content | {"surprise": 1}),
    }
    for message, spoilt in cases.items():
        (tmp_path / "mine.json").write_text(spoilt, "utf-8")
        with pytest.raises(InputError, match=rf"mine\.json.*({message})"):
            LOADERS[kind](tmp_path / "mine.json")


def test_a_study_restores_everything_and_notices_other_data():
    dataset = two_classes(gain=1.15)
    comparison = core.compare(dataset, ["gabani"])
    study = Study.from_json(Study(Setup(data="arrays"), comparison).to_json())
    assert study.comparison.to_dict() == comparison.to_dict()
    assert study.difference_from(dataset) is None
    other = two_classes(gain=1.16)
    assert dataset.digest[:8] in study.difference_from(other)
    assert other.digest[:8] in study.difference_from(other)
    assert "order" in study.difference_from(replace(dataset, recordings=dataset.recordings[::-1]))


def test_the_hashes_that_models_hold_never_change():
    assert stretch_hashes(np.arange(32.0) ** 2).tolist() == [17912834021962963292]


def test_a_datasets_identity_is_the_one_that_stored_workspaces_hold():
    signals = np.arange(4 * 256).reshape(4, 256) % 97
    dataset = core.from_arrays(signals, ["a", "a", "b", "b"], 128, subjects=[1, 2, 1, 2])
    assert dataset.identity == "42f14e7fbb95ca8df9eaf79b228f313c"
    assert replace(dataset, notes=("Another note.",)).identity == dataset.identity
