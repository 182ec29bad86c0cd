"""Calls as a newcomer writes them. Each does what was meant, or says what to write instead."""

import re

import mne
import numpy as np
import pandas as pd
import pytest
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

import core
from core import InputError
from core.base import parts
from tests.helpers import FS, eeg_like, two_classes, write_eeg, write_folder

# Each is true. They are written as text, so that a failure shows the call itself.
ACCEPTED = """
load("Simulated").name == "simulated"
with_titles(evaluate(data, "baseline")).name == "Amplitude baseline"
load("simulated@N:S").classes == ("N", "S")
load("simulated", ["N", "S"]).classes == ("N", "S")
load("simulated", (["Z", "O"], "S")).classes == ("Z+O", "S")
load(load("simulated"), "N:S").classes == ("N", "S")
load("simulated-pairs", channels="x").recordings[0].channels == ("x",)
load(edf, channels="Cz").recordings[0].channels == ("Cz",)
load(edf, channels="C3, Cz").recordings[0].channels == ("C3", "Cz")
load(edf, channels=np.array(["Cz"])).recordings[0].channels == ("Cz",)
load(edf, channels=None).recordings[0].channels == ("C3", "Cz")
load(edf, roles={"c3": "left out"}).recordings[0].channels == ("Cz",)
load(f"{folder}@fs=128").fs == 128
load(folder, fs=np.int64(128)).fs == 128
load(folder, fs=128, labels={"n00.txt": "seizure"}).counts == {"normal": 3, "seizure": 5}
load(folder, fs=128, labels={"n00": "seizure"}).counts == {"normal": 3, "seizure": 5}
load(folder, fs=128, labels={folder / "normal/n00.txt": "seizure"}).counts["seizure"] == 5
load(folder, fs=128, labels={"normal/*": 0, "seizure/*": 1}, positive=0).classes == ("1", "0")
load(folder, fs=128, subjects=pd.Series(range(8), index=files)).subjects == list("01234567")
len(load(folder, fs=128, subjects=dict(zip(files, range(8))), subject=0)) == 1
load(folder, fs=128, class_names={"Normal": "calm"}).classes == ("calm", "seizure")
from_arrays(X, y, 128, channels="Cz").recordings[0].channels == ("Cz",)
from_arrays(pairs, y, 128, channels=np.array(["C3", "C4"])).recordings[0].channels == ("C3", "C4")
from_arrays(pairs, y, 128, channels=pd.Index(["C3", "C4"])).recordings[0].channels == ("C3", "C4")
from_arrays(X.tolist(), pd.Series(y), 128).counts == {"a": 8, "b": 8}
from_arrays(X, np.array(y)[:, None], np.array([[128]])).counts == {"a": 8, "b": 8}
from_arrays(X, y, 128, subjects="P1").subjects == ["P1"]
from_arrays(frame, "label", 128).digest == from_arrays(X, y, 128).digest
from_arrays(frame, frame["label"], 128).digest == from_arrays(X, y, 128).digest
from_arrays(frame.assign(label=data.y), data.y, 128).recordings[0].n_samples == 256
from_mne(raw).counts == {"background": 10, "seizure": 2}
len(from_mne([raw, raw.copy().crop(0, 40)])) == 20
from_mne(epochs).counts == {"rest": 4, "seizure": 4}
from_mne({"normal": [calm, calm], "seizure": [calm]}).counts == {"normal": 2, "seizure": 1}
from_mne(raw, channels="Cz").recordings[0].channels == ("Cz",)
from_mne([raw, calm], subjects=["P1", "P2"], reviewed=True).subjects == ["P1", "P2"]
FeatureExtractor("Baseline", 128).fit_transform(frame.drop(columns="label")).shape == (16, 1)
count_fits(data, "baseline", folds=3, seed=77).n == 3
show_progress(True) is None
preset("Hussain") == preset("hussain")
preset("recommended", "simulated") == preset("recommended")
len(feature_table(f"{folder}@fs=128", "baseline")) == 8
evaluate("simulated@N:S", "baseline", folds=2).info.classes == ("N", "S")
evaluate(data, "baseline", None, folds=2).accuracy == 1
evaluate(data, "baseline", {"folds": 2}).protocol.folds == 2
evaluate(data, {"features": ["amplitude"]}, folds=2).accuracy == 1
evaluate(data, method_file, folds=2).accuracy == 1
evaluate(load(folder, fs=128), "baseline", test=f"{second}@fs=128").n == 6
names(compare(data, "baseline", folds=2)) == ["baseline", "chance"]
names(compare(data, method, folds=2)) == ["quick", "baseline", "chance"]
names(compare(data, "chance, baseline", folds=2)) == ["chance", "baseline"]
names(compare(data, [method], "held-out", folds=2)) == ["quick", "baseline", "chance"]
names(compare(data, {"mine": method}, folds=2)) == ["mine", "baseline", "chance"]
names(compare(data, np.array(["baseline"]), folds=2)) == ["baseline", "chance"]
compare(data, (m for m in [method]), mine="Baseline", folds=2).mine == "baseline"
sweep(data, method, {"classifier.k": np.arange(1, 3)}, "held-out").best == {"classifier.k": 1}
sweep(data, method, {"k": [1]}, keep_tuning=True, folds=2).scores.shape == (1,)
"classifier.weights" in method.with_values({"classifier.k": 1}).unused_params()
sweep(data, method, {"k": range(1, 3)}, folds=2).scores.shape == (2,)
sweep(data, method, {"classifier.distance": "euclidean"}, folds=2).scores.shape == (1,)
sweep(data, method, Axis("classifier.k", [1, 3]), folds=2).scores.shape == (2,)
train(data, "baseline", "held-out", folds=2).classes == ("a", "b")
train([data, other], "baseline", folds=2).classes == ("a", "b")
list(predict(model_file, data).labels) == y
list(predict(str(model_file), folder / "normal/n00.txt", fs=128).labels) == ["a"]
len(predict(model, raw, channels="Cz").timelines) == 1
benchmark(data, "baseline", "held-out", folds=2).scores.shape == (1, 1)
benchmark((d for d in (data, other)), {"mine": method}, folds=2).names == ["mine"]
len(transfer([data, other], "baseline", "held-out", folds=2).cells) == 4
len(ablate([data], method, "held-out", by="family", folds=2).changes) == 2
run_study(data, "baseline", "held-out", by=None, folds=2).ablations == ()
Method(features="waveform").features[0].name == "waveform"
method.with_values({"classifier.standardise": np.False_}).value("classifier.standardise") is False
Tuning(axes=[Axis("classifier.k", [1, 3])]).is_on
Tuning(axes={"classifier.k": [1, 3]}) == Tuning(search="grid", axes=Axis("classifier.k", (1, 3)))
Param("kind", "ab", choices="ab").choices == ("ab",)
add_feature(lambda x, k: k, "k", Param("k", 1, low=1, high=3)).name == "k"
"""

# Each call, and a word of the message that refuses it.
REFUSED = """
Dataset(X, y) -> from_arrays
Dataset("bonn") -> recordings
load() -> data
load(None) -> name
load("") -> neither
load(X) -> from_arrays
load(raw) -> from_mne
load([edf, edf]) -> folder
load(folder, 128) -> fs=
load(folder, sfreq=128) -> resample
load("simulated@N:S", "Z:S") -> task
load(data, fs=128) -> files
load("simulated", subject=["a", "b"]) -> one name
load(folder, fs=128, labels=["a", "b"]) -> dict
load(folder, fs=128, labels={"n99.txt": "a"}) -> n99.txt
load(folder, fs=128, subjects={"normal": "P1"}) -> normal/n00.txt
load(folder, fs=128, class_names={"ictal": "seizure"}) -> ictal
load(folder, fs=128, roles={"ECG": "signal"}) -> ECG
load(edf, roles={"Cz": "label"}) -> signal
load(edf, channels="Oz") -> Oz
from_arrays(X, y, sfreq=128) -> fs
from_arrays(X, y, "128") -> rate
from_arrays(X, 128) -> rate
from_arrays(None, y, 128) -> array
from_arrays(folder, y, 128) -> load
from_arrays(raw, y, 128) -> from_mne
from_arrays(pairs, y, 128, channels="Cz") -> channels
from_arrays(frame, "class", 128) -> column
from_arrays(X, pd.array([pd.NA, *y[1:]]), 128) -> no label
from_arrays(X, y, 128, subjects=[" ", *y[1:]]) -> no subject
from_mne(edf) -> load
from_mne(X) -> from_arrays
from_mne([]) -> Raw
from_mne(epochs.average()) -> Raw
from_mne(raw, roles={"Oz": "left out"}) -> Oz
preset() -> method
preset(None) -> Method
feature_table(X) -> from_arrays
feature_table(data, ["amplitude", "waveform"]) -> one method
evaluate(X, y) -> from_arrays
evaluate(frame) -> from_arrays
evaluate(raw) -> from_mne
evaluate("hussain", data) -> neither
evaluate(data=data) -> dataset
evaluate(data, SVC()) -> add_classifier
evaluate(data, SVC) -> add_classifier
evaluate(data, part("svm")) -> Method
evaluate(data, model) -> predict
evaluate(data, ["hussain", "baseline"]) -> compare
evaluate(data, "baseline", 5) -> folds=
evaluate(data, "baseline", other) -> test=
evaluate(data, "baseline", cv=5) -> folds
evaluate(data, "baseline", task="a:b") -> load
evaluate(data, "baseline", test=X) -> from_arrays
compare(data) -> methods
compare(data, "hussain", "gabani") -> list
compare(data, "baseline", "chance") -> held-out
compare(data, method, method) -> protocol
compare(data, [SVC()]) -> add_classifier
compare(data, ["hussain"], "published") -> held-out
compare([data, other], ["baseline"]) -> benchmark
sweep(data, method) -> values
sweep(data, method, [1, 2]) -> by parameter
sweep(data, method, "classifier.k", [1, 2]) -> protocol
sweep(data, method, {"classifier.c": [1]}) -> classifier.k
sweep(data, method, {"classifier.k": []}) -> nothing
train(X, y) -> from_arrays
predict(model, X) -> from_arrays
predict(data, model) -> model
detect(X) -> from_arrays
detect(data) -> minute
detect(data, colour=1) -> colour
train([]) -> empty
predict("hussain", data) -> train
predict(method, data) -> train
predict(model, data, colour=1) -> colour
load_model(None) -> path
load_model(method_file) -> not a model
load_study(result) -> path
load_plugin(len) -> path
benchmark([data], [SVC()]) -> add_classifier
benchmark([X], ["baseline"]) -> from_arrays
benchmark([data], ["baseline"], metric=["auc", "f1"]) -> one name
benchmark([data], {"ours": "recommended"}) -> recommended
transfer(data, other) -> method
transfer([data, other], ["baseline"]) -> one method
ablate(data, method, mode=["drop", "add"]) -> one name
ablate(data, method, by="features") -> family
run_study([data], None) -> no methods
draw(data) -> evaluate
with_titles("hussain") -> evaluate
draw(result, "wide") -> millimetres
save_figures(result) -> folder
save_figures(result, None) -> path
write_up(folder, result) -> path
Method("mine") -> name
Method(feature=["waveform"]) -> features
Method(classifier=SVC()) -> add_classifier
method.with_values(k=3) -> values
method.with_values("classifier.k") -> by path
method.with_parts("svm") -> with_parts
Protocol(5) -> folds
Protocol(n_splits=5) -> folds
Tuning("grid") -> search
Axis("classifier.k", 1, 10) -> low
part() -> name
part("knn", 3) -> part
Param("k", 3) -> range
Param("k", 3, 1, 10) -> range
Param("k", 3, min=1, max=10) -> low
add_feature("sd", np.std) -> function
add_feature(lambda x, k: k, params={"k": 3}) -> Param
add_feature(lambda x: 1, params=[Param("k", 1, "K.", 1, 3)]) -> k=
add_feature(np.std, name=3) -> name
add_classifier(SVC) -> SVC()
add_classifier(StandardScaler()) -> predict
add_classifier(SVC(), params=[Param("c", 1.0, "C.", 0.1, 9.0)]) -> 'c'
add_classifier(SVC(), C=10) -> params
FeatureExtractor("amplitude", sfreq=128) -> fs
count_fits(data, "baseline", call="sweep") -> compare
count_fits(data, "baseline", call="train", test=other) -> test
show_progress("off") -> False
add_method("mine") -> Method
add_method("mine", method) -> method
workers("4").__enter__() -> jobs
workers(2.5).__enter__() -> jobs
workers(n_jobs=2) -> jobs
"""


def mne_objects():
    info = mne.create_info(["C3", "Cz"], FS, "eeg")
    calm = mne.io.RawArray(1e-6 * eeg_like((2, 60 * int(FS))), info, verbose="error")
    raw = calm.copy().set_annotations(mne.Annotations([20], [10], ["seizure"]))
    events = np.array([[300 * number, 0, 1 + number % 2] for number in range(8)])
    codes = {"rest": 1, "seizure": 2}
    epochs = mne.EpochsArray(1e-6 * eeg_like((8, 2, 256)), info, events, 0, codes, verbose="error")
    return {"calm": calm, "raw": raw, "epochs": epochs}


def newcomers_variables(place):
    data, folder = two_classes(16, gain=3), write_folder(place / "eeg", n=4)
    signals, labels = eeg_like((16, 256)), ["a"] * 8 + ["b"] * 8
    nearest = core.part("knn", k=1)
    method = core.Method(name="quick", features=["amplitude", "teager"], classifier=nearest)
    method.save(place / "method.json")
    (model := core.train(data, "baseline", folds=2)).save(place / "model.json")
    for number, signal in enumerate(eeg_like((6, 640), seed=9)):
        (second := place / "second" / ("normal", "seizure")[number % 2]).mkdir(0o777, True, True)
        np.savetxt(second / f"{number}.txt", signal)
    return {
        **{name: getattr(core, name) for name in core.__all__},
        **{"np": np, "pd": pd, "SVC": SVC, "StandardScaler": StandardScaler},
        **mne_objects(),
        "X": signals,
        "y": labels,
        "pairs": eeg_like((16, 2, 256)),
        "frame": pd.DataFrame(signals).assign(label=labels),
        "data": data,
        "other": two_classes(16, seed=1),
        "folder": folder,
        "second": place / "second",
        "files": [path.relative_to(folder).as_posix() for path in sorted(folder.rglob("*.txt"))],
        "edf": write_eeg(place / "one.edf", ("C3", "Cz")),
        "method": method,
        "method_file": place / "method.json",
        "model": model,
        "model_file": place / "model.json",
        "result": core.evaluate(data, "baseline", folds=2),
        "names": lambda comparison: [result.name for result in comparison.results],
    }


@pytest.fixture(scope="module")
def variables(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(parts, "_registry", dict(parts._registry))
        yield newcomers_variables(tmp_path_factory.mktemp("newcomer"))


@pytest.mark.parametrize("claim", ACCEPTED.strip().splitlines())
def test_a_call_with_one_meaning_works(variables, claim):
    assert eval(claim, variables)


@pytest.mark.parametrize("line", REFUSED.strip().splitlines())
def test_any_other_call_is_refused_with_a_way_forward(variables, line):
    call, word = line.split(" -> ")
    with pytest.raises(InputError, match=re.escape(word)):
        eval(call, variables)


def test_every_public_name_is_tried():
    assert set(core.__all__) - set(re.findall(r"(\w+)\(", ACCEPTED + REFUSED)) <= {
        "Dataset",
        "InputError",
    }
