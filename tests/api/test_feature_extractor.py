"""The features as a scikit-learn transformer."""

import pickle
import subprocess
import sys

import mne
import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import core
from core import InputError, Method, part
from tests.helpers import FS, ROOT, eeg_like

pytestmark = pytest.mark.usefixtures("restored_registry")
NAMES = ["C3", "C4"]
Y = np.repeat([0, 1], 6)
X = eeg_like((12, 2, 512)) * (1 + 2 * Y[:, None, None])


def extractor(features="amplitude", **settings):
    return core.FeatureExtractor(features, **{"fs": FS} | settings)


def table_of(method, x=X, channels=NAMES):
    data = core.from_arrays(x, None, FS, channels=channels)
    return core.feature_table(data, method).select_dtypes("number")


@pytest.mark.parametrize(
    "features",
    [
        "band-power",
        ["amplitude", "coupling", part("complexity", order=4)],
        "hussain",
        Method(features="moments", channels="concatenate", decomposition=part("dwt", levels=2)),
    ],
)
def test_it_gives_the_feature_table(features):
    is_method = isinstance(features, Method) or features == "hussain"
    expected = table_of(features if is_method else Method(features=features))
    fitted = extractor(features, channels=NAMES).set_output(transform="pandas").fit(X[6:])
    pd.testing.assert_frame_equal(fitted.transform(X), expected, check_column_type=False)


def test_segments_and_channels_lie_side_by_side():
    method = Method(
        features=[core.add_feature(np.mean, "mean"), core.add_feature(np.max, "top")],
        channels="separate",
        segments=part("seconds", length=2),
    )
    frame = extractor(method, channels=NAMES).set_output(transform="pandas").fit_transform(X)
    assert frame.shape == (12, 8)
    np.testing.assert_allclose(frame["mean (C4) (segment 1)"], X[:, 1, :256].mean(axis=1))
    np.testing.assert_allclose(frame["top (C3) (segment 2)"], X[:, 0, 256:].max(axis=1))


def test_a_matrix_is_one_channel_and_keeps_its_index():
    signals = pd.DataFrame(X[:, 0], index=list("abcdefghijkl"))
    frame = extractor("moments").set_output(transform="pandas").fit_transform(signals)
    assert list(frame.index) == list(signals.index)
    np.testing.assert_array_equal(frame, table_of(Method(features="moments"), X[:, :1], ()))


def test_the_data_of_epochs_give_the_values_of_from_mne():
    epochs = mne.EpochsArray(1e-6 * X, mne.create_info(NAMES, FS, "eeg"), verbose="error")
    values = extractor("hussain").fit_transform(epochs.get_data(units="uV"))
    table = core.feature_table(core.from_mne(epochs), "hussain").select_dtypes("number")
    np.testing.assert_allclose(values, table, atol=1e-9)
    with pytest.raises(InputError, match="get_data"):
        extractor().fit(epochs)


def search_over(features, n_jobs):
    pipeline = make_pipeline(extractor("moments"), StandardScaler(), LogisticRegression())
    grid = {"featureextractor__features": features}
    return GridSearchCV(pipeline, grid, cv=3, n_jobs=n_jobs, error_score="raise").fit(X, Y)


def test_it_can_be_cloned_and_searched_over():
    original = extractor([part("complexity", order=4)], channels=NAMES).fit(X)
    assert clone(original).get_params() == original.get_params()
    with pytest.raises(NotFittedError):
        clone(original).transform(X)
    search = search_over([["coupling"], core.preset("baseline")], n_jobs=1)
    assert (search.best_index_, search.best_score_) == (1, 1)


@pytest.mark.slow
def test_workers_get_the_latest_version_of_a_users_feature():
    for function, is_useful in ((lambda x: x[0, 0] > 1e9, False), (lambda x: x.std(), True)):
        mine = core.add_feature(function, "mine", all_channels=True)
        assert (search_over([[mine]], n_jobs=2).best_score_ == 1) == is_useful


def test_a_pickle_carries_a_users_feature_to_another_process():
    mine = core.add_feature(lambda x, channels: {channels[1]: x[1, 0]}, all_channels=True)
    pickled = pickle.dumps((extractor(mine, channels=NAMES).fit(X), X))
    script = (
        "import pickle, sys, core; fitted, x = pickle.load(sys.stdin.buffer); "
        "print(*fitted.get_feature_names_out(), (fitted.transform(x) == x[:, 1, :1]).all())"
    )
    printed = subprocess.check_output([sys.executable, "-c", script], input=pickled, cwd=ROOT)
    assert printed.split() == [b"C4", b"True"]


def test_an_undefined_value_is_nan_with_a_warning():
    x = X.copy()
    x[2, :, 100:300] = np.nan
    with pytest.warns(UserWarning, match="missing samples"):
        values = extractor().fit_transform(x)
    assert list(np.flatnonzero(np.isnan(values).any(axis=1))) == [2]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: extractor(fs=None).fit(X), "fs=256"),
        (lambda: extractor().fit(X).transform(X[:, :1]), "1 channel of .* fitted to 2 channels"),
        (lambda: extractor().fit(X).transform(X[..., :400]), "400 samples.* 512 samples"),
        (lambda: extractor().fit([X[0], X[1, :, :300]]), "one shape"),
        (lambda: extractor().fit(X.swapaxes(1, 2)), "time last"),
        (lambda: extractor(channels="concatenate").fit(X), "Method"),
        (lambda: extractor("bandpower").fit(X), "band-power"),
        (lambda: extractor("cumulant").fit(X), "both"),
        (lambda: extractor("minirocket").fit(X), "raw segments"),
        (lambda: extractor([np.std]).fit(X), "add_feature"),
    ],
)
def test_mistakes_are_explained(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_only_the_extractor_loads_scikit_learn():
    script = (
        "import sys, core; assert 'numpy' not in sys.modules; core.evaluate; "
        "assert not {'sklearn', 'rich', 'mne'} & set(sys.modules); core.FeatureExtractor"
    )
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=True)
