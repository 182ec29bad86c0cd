"""The phrase that names each step of a method in running text.

A part without a phrase here, such as a user's plugin, is described by its label and docstring.
"""

from collections.abc import Iterable

from ...base.text import brief
from ..references import Cite, cited
from .usage import Step

Phrase = list[str | Cite]

# Each completes "The signals were ...".
_PREPROCESSING = {
    "average": "re-referenced to the common average",
    "median": "re-referenced to the median of the electrodes (where at least six shared a "
    "reference)",
    "band-median": "re-referenced to the median of the electrodes' signals between 1 and 45 Hz "
    "(where at least six shared a reference)",
    "difference": "reduced to the difference between their two channels",
    "bipolar": "converted to a longitudinal bipolar montage",
    "bandpass": "filtered with a zero-phase Butterworth filter",
    "notch": "notch-filtered",
    "denoise": "denoised by wavelet shrinkage with the universal threshold[@donoho1994]",
    "detrend": "detrended",
    "normalise": "scaled to zero mean and unit variance",
}
_DECOMPOSITIONS = {
    "dwt": "the discrete wavelet transform",
    "dtcwt": "the dual-tree complex wavelet transform[@kingsbury2001]",
    "ewt": "the empirical wavelet transform[@gilles2013]",
    "ewt-fixed": "the empirical wavelet transform[@gilles2013] with fixed band edges",
    "fdm": "a bank of zero-phase Fourier filters",
    "emd": "empirical mode decomposition[@huang1998]",
    "vmd": "variational mode decomposition[@dragomiretskiy2014]",
    "vmd-dwt": "variational mode decomposition[@dragomiretskiy2014] and the discrete wavelet "
    "transform",
    "ssa": "sliding singular spectrum analysis",
}
_FEATURES = {
    "amplitude": "one amplitude statistic",
    "autoregressive": "Yule-Walker autoregressive coefficients",
    "band-power": "the absolute and relative power in the five clinical bands, with the spectral "
    "entropy and edge frequency",
    "complexity": "the Higuchi fractal dimension[@higuchi1988], permutation entropy[@bandt2002] "
    "and Hjorth mobility and complexity[@hjorth1970]",
    "coupling": "the mean correlation and band coherence between pairs of channels",
    "cumulant": "seven statistics of the third-order cumulant",
    "dispersion": "refined composite multiscale dispersion entropy[@azami2017]",
    "dtcwt": "the mean and standard deviation of the dual-tree complex wavelet "
    "magnitudes[@kingsbury2001]",
    "dwt": "the amplitude, skewness, kurtosis and relative energy of each wavelet sub-band",
    "entropy": "approximate entropy[@pincus1991] and sample entropy[@richman2000]",
    "ewt": "the mean magnitude of each mode of the empirical wavelet transform[@gilles2013]",
    "fdm": "seven statistics of each Fourier band (variance, kurtosis, Rényi and Shannon "
    "entropies, flatness, energy and mean absolute deviation)",
    "fuzzy": "refined composite multiscale fuzzy entropy[@chen2007]",
    "instantaneous-frequency": "the variance of the instantaneous frequency",
    "moments": "the mean, root mean square, skewness, kurtosis and smoothness",
    "ordinal": "the frequencies and entropy of ordinal patterns[@bandt2002]",
    "phase-area": "the areas of the circles that contain 20, 40, 60 and 80% of the points in a "
    "two-dimensional phase space",
    "rhythm": "the band powers, spectral peakedness and band envelopes between 1 and 45 Hz",
    "rhythm-shape": "the relative band powers, skewness, kurtosis and autocorrelation between 1 "
    "and 28 Hz (from which no background was subtracted)",
    "spectral-shape": "the mean and the variability over time of the log power in narrow "
    "frequency bands",
    "spectrum": "the power in the frequency bands of heart-rate variability analysis",
    "sriraam": "a set of 26 time-domain, frequency-domain and statistical features[@sriraam2017]",
    "surrogate-statistics": "the nonlinear prediction error and the other statistics of the "
    "surrogate tests[@andrzejak2012]",
    "teager": "the skewness and kurtosis of the Teager-Kaiser energy[@kaiser1990]",
    "time": "four time-domain measures of variability (SDNN, SDSD, RMSSD and SDANN)",
    "waveform": "the size, skewness and peakedness of the first and second differences at "
    "several lags",
    "wavelet-entropy": "five entropies of the wavelet packet coefficients (Shannon, log energy, "
    "threshold, SURE and norm)",
}
# Each completes "a low quantile of its values in the same channel ...".
_BACKGROUNDS = {
    "recording": "over the whole recording",
    "running": "over the surrounding minutes",
    "robust": "over the surrounding minutes, estimated anew after each change of gain and held "
    "at its surrounding level during sustained rises",
    "causal": "over the preceding minutes",
}
_CHANNELS = {
    "pool": "each feature was summarised by its mean, minimum and maximum over the channels",
    "quantiles": "each feature was summarised by its 10th, 50th and 90th percentiles and its "
    "maximum over the channels",
    "separate": "each channel was treated as a separate example",
    "concatenate": "the features of all channels were concatenated",
    "first": "only the first channel was used",
}
_SELECTIONS = {
    "rank-sum": "the Wilcoxon rank-sum test[@wilcoxon1945]",
    "kruskal-wallis": "the Kruskal-Wallis test[@kruskal1952]",
    "t-test": "Student's t-test",
    "nca": "neighbourhood component analysis",
}
_REDUCTIONS = {
    "pca": "principal component analysis",
    "lsda": "locality sensitive discriminant analysis",
    "autoencoder": "a sparse autoencoder",
    "signal-autoencoder": "a sparse autoencoder",
}
_CLASSIFIERS = {
    "anfis": "an adaptive neuro-fuzzy inference system (ANFIS)",
    "bagged-trees": "an ensemble of bagged decision trees",
    "blend": "a weighted vote of kernel ridge regression, extremely randomised "
    "trees[@geurts2006] and logistic regression (weights 4, 2 and 1)",
    "boosted-trees": "an AdaBoost ensemble of decision trees",
    "chance": "a rule that always predicts the most common class",
    "cnn": "a one-dimensional convolutional neural network",
    "extra-trees": "an ensemble of extremely randomised trees[@geurts2006]",
    "gotman": "a fixed rule on the signal's half-waves[@gotman1982]",
    "gradient-boosting": "an ensemble of gradient-boosted decision trees",
    "knn": "a k-nearest-neighbour classifier",
    "lda": "linear discriminant analysis with a shrunken covariance matrix",
    "logistic": "L2-regularised logistic regression",
    "ls-svm": "a least-squares support vector machine",
    "minirocket": "ridge regression on MiniRocket features[@dempster2021]",
    "naive-bayes": "a Gaussian naive Bayes classifier",
    "network": "a neural network with one hidden layer, trained by scaled conjugate gradient",
    "qda": "quadratic discriminant analysis",
    "random-forest": "a random forest[@breiman2001]",
    "rbf-network": "a radial basis function network",
    "subspace": "a random subspace ensemble",
    "svm": "a support vector machine",
    "tree": "a decision tree",
}
_AGGREGATIONS = {
    "mean": "averaging",
    "vote": "majority vote",
    "stacking": "a second classifier, a logistic regression trained on out-of-fold scores",
}
_BY_SLOT = {
    "montage": _PREPROCESSING,
    "preprocessing": _PREPROCESSING,
    "decomposition": _DECOMPOSITIONS,
    "features": _FEATURES,
    "background": _BACKGROUNDS,
    "channels": _CHANNELS,
    "selection": _SELECTIONS,
    "outliers": {"tukey": "Tukey's fences[@tukey1977] within each class"},
    "reduction": _REDUCTIONS,
    "classifier": _CLASSIFIERS,
    "aggregation": _AGGREGATIONS,
}
# By a step's path, a parameter and its value: the phrase for that setting.
_BY_SETTING = {
    ("features.amplitude", "statistic", "log-sd"): "the logarithm of the standard deviation",
    ("features.amplitude", "statistic", "sd"): "the standard deviation",
    ("features.amplitude", "statistic", "mean"): "the mean",
    ("features.entropy", "measures", "apen"): "approximate entropy[@pincus1991]",
    ("features.entropy", "measures", "sampen"): "sample entropy[@richman2000]",
    ("features.entropy", "measures", "both"): _FEATURES["entropy"],
    ("features.instantaneous-frequency", "measures", "both"): "the mean and variance of the "
    "instantaneous frequency",
    **{
        ("features.spectrum", "unit", unit): f"{_FEATURES['spectrum']} (with edges at 0.003, 0.04, "
        f"0.15 and 0.4 {unit})"
        for unit in ("cycles per sample", "Hz")
    },
    ("decomposition", "domain", "vmd"): _DECOMPOSITIONS["vmd"],
    ("decomposition", "domain", "dwt"): _DECOMPOSITIONS["dwt"],
}
KERNELS = {"linear": "linear", "quadratic": "quadratic", "cubic": "cubic", "gaussian": "Gaussian"}


def phrase(step: Step) -> Phrase:
    """The words for a step, with its citations."""
    spec, settings = step.spec, step.fixed
    words = None if spec.fingerprint else _BY_SLOT.get(step.slot, {}).get(spec.name)
    if words is None:
        return [_from_docstring(step)]
    for name, value in settings.items():
        words = _BY_SETTING.get((step.path.partition("#")[0], name, str(value)), words)
    if kernel := KERNELS.get(str(settings.get("kernel"))):
        words += f" with a {kernel} kernel"
    if spec.name == "notch" and "frequency" in settings:
        words += f" at {brief(settings['frequency'])} Hz"
    if spec.name == "bandpass" and {"low", "high"} <= settings.keys():
        low, high = brief(settings["low"]), brief(settings["high"])
        words += f" ({low} to {high} Hz)" if settings["low"] else f" (low-pass at {high} Hz)"
    return list(cited(words))


def is_stated_in_phrase(step: Step, name: str) -> bool:
    """Whether the value of this parameter chooses the step's phrase."""
    return (step.path.partition("#")[0], name, str(step.fixed.get(name))) in _BY_SETTING


def listed(phrases: Iterable[Phrase]) -> Phrase:
    """Join phrases as "a, b and c", or as "a; b; and c" where commas would be ambiguous."""
    *others, last = phrases
    texts = (piece for words in (*others, last) for piece in words if isinstance(piece, str))
    is_complex = any(", " in text or " and " in text for text in texts)
    separator, conjunction = ("; ", "; and ") if is_complex else (", ", " and ")
    if is_complex and len(others) == 1:
        conjunction = ", and "
    joined: Phrase = []
    for place, words in enumerate(others, 1):
        joined += [*words, conjunction if place == len(others) else separator]
    return [*joined, *last]


def _from_docstring(step: Step) -> str:
    spec = step.spec
    name = f"the custom {spec.kind} “{spec.label}”" if spec.fingerprint else spec.label
    return f"{name} ({spec.help.removesuffix('.')})" if spec.help else name
