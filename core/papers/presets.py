"""The named methods: SeizureLab's, the papers', and any that a plugin adds."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from ..base import disk
from ..base.errors import InputError
from ..base.parts import lookup
from ..base.text import brief, readable
from ..evaluation.protocol import HELD_OUT, PLAIN_TEN_FOLD, Protocol
from ..learning.presets import CLASSIFIERS
from ..method import Method, part
from . import CLAIMS, ORIGINALS, PAPERS
from .effort import SLOW
from .paper import title_with_changes

BASELINE = Method(name="baseline", origin="baseline", features=["amplitude"], classifier="logistic")
CHANCE = Method(name="chance", origin="chance", features=["amplitude"], classifier="chance")
RECOMMENDED = Method(
    name="recommended",
    channels=part("pool", difference=True),
    segments=part("seconds", length=5),
    features=["spectral-shape", "waveform", "coupling"],
    classifier="blend",
    class_weights=True,
)
# The form of `recommended` for continuous EEG, where each channel's background can be estimated.
CONTINUOUS = Method(
    name="recommended-continuous",
    montage="band-median",
    channels="quantiles",
    features=["rhythm", "rhythm-shape"],
    background="robust",
    classifier=part("extra-trees", leaf=3),
    class_weights=True,
)
# `recommended` was developed on these datasets, so its scores on them are optimistic.
DEVELOPED_ON = ("bonn", "bern50")

MINIROCKET = Method(name="minirocket", classifier="minirocket")
GOTMAN = Method(name="gotman", classifier="gotman")

PRESETS: dict[str, Method] = {
    method.name: method.update(origin=method.name)
    for method in (
        *(p.method for p in PAPERS.values()),
        RECOMMENDED,
        CONTINUOUS,
        MINIROCKET,
        GOTMAN,
        BASELINE,
        CHANCE,
    )
}
BUILT_IN = tuple(PRESETS)
# Every leaderboard has these.
REFERENCES = (BASELINE.name, CHANCE.name)
# What pages, reports and slides call them. Links, files and code use the names.
TITLES = {name: paper.title for name, paper in PAPERS.items()} | {
    RECOMMENDED.name: "Spectral ensemble (SeizureLab)",
    CONTINUOUS.name: "Rhythm extra trees (SeizureLab)",
    MINIROCKET.name: "MiniRocket (Dempster 2021)",
    GOTMAN.name: "Half-wave detector (Gotman 1982)",
    BASELINE.name: "Amplitude baseline",
    CHANCE.name: "Chance",
}
# The same rows, by name or by title.
CHANCE_ROWS = (CHANCE.name, TITLES[CHANCE.name])
REFERENCE_ROWS = (BASELINE.name, TITLES[BASELINE.name], *CHANCE_ROWS)

# By the name of the classifier.
_CITATIONS = {
    "minirocket": "Dempster, Schmidt and Webb 2021. MiniRocket: a very fast (almost) deterministic "
    "transform for time series classification. In KDD 2021.",
    "gotman": "Gotman 1982. Automatic recognition of epileptic seizures in the EEG. "
    "Electroencephalography and Clinical Neurophysiology 54, 530-540.",
}
_ABOUT = {
    "recommended": "An ensemble of three classifiers on spectral and waveform features of 5 s "
    "segments. It was developed on Bonn and Bern-Barcelona.",
    CONTINUOUS.name: "Extra trees on the rhythms from 1 to 45 Hz, relative to each channel's "
    "background, and on their shape. It was developed on excerpts from four sites.",
    "minirocket": "Ridge regression on about 10,000 features from fixed "
    "convolutions of the raw signal.",
    "gotman": "The classic detector for continuous EEG. It looks for rhythmic waves three times "
    "as large as those shortly before, and learns nothing.",
    "baseline": "Logistic regression on the logarithm of the standard deviation.",
    "chance": "Ignores the signal and predicts the most common class.",
}


def resolve_preset(method: Method, is_continuous: bool) -> Method:
    """The method to run: `method`, or the continuous form of `recommended` on continuous EEG.

    The continuous form keeps the name. A copy that was edited or renamed is never replaced.
    """
    if is_continuous and method == RECOMMENDED:
        return PRESETS[CONTINUOUS.name].update(name=method.name)
    return method


def presets_for(is_continuous: bool) -> dict[str, Method]:
    """The presets by name, without those that do not suit this kind of data."""
    unsuited = (RECOMMENDED.name,) if is_continuous else (CONTINUOUS.name, GOTMAN.name)
    return {name: method for name, method in PRESETS.items() if name not in unsuited}


def quick_presets(is_continuous: bool) -> list[Method]:
    """The presets that "all methods" runs, which are all but the slow ones."""
    return [method for name, method in presets_for(is_continuous).items() if name not in SLOW]


def first_methods(current: Method, is_continuous: bool) -> list[Method]:
    """A new leaderboard's methods: the fast ones among ours, the five papers' and `current`."""
    usual = [m for m in quick_presets(is_continuous) if group_of(m.name) in ("Ours", "Paper")]
    return [m for m in (*usual, current) if not (m.tuning.is_on or m.origin in SLOW)]


def by_group(names: Iterable[str]) -> list[str]:
    """Sort preset names for a menu, with the most commonly used groups first."""
    order = "Ours", "Paper", "Survey", "Reference", "Yours"
    return sorted(names, key=lambda name: order.index(group_of(name)))


def group_of(name: str) -> str:
    """The heading under which a list of methods shows this one."""
    if name in PAPERS:
        return "Paper" if name in ORIGINALS else "Survey"
    if name in (RECOMMENDED.name, CONTINUOUS.name):
        return "Ours"
    return "Reference" if name in BUILT_IN else "Yours"


def title_of(method: Method) -> str:
    """A preset's title, followed by any changes: "Multi-domain SVM (Hussain 2018; box 10)".

    A method that the user has named keeps that name.
    """
    is_descendant = (method.origin or "").startswith(method.name.partition(" (")[0])
    return title_of_name(method.name) if is_descendant else method.name


def title_of_name(name: str) -> str:
    """As `title_of`, for a method that is known only by its name."""
    preset, _, changes = name.partition(" (")
    return title_with_changes(TITLES[preset], changes)[:200] if preset in TITLES else name


def title_of_form(method: Method) -> str:
    """As `title_of`, but `recommended` on continuous EEG has the title of its continuous form."""
    if method.name == RECOMMENDED.name and method.origin == CONTINUOUS.name:
        return TITLES[CONTINUOUS.name]
    return title_of(method)


def about(method: Method) -> str:
    """A sentence or two that describe the method."""
    origin = PRESETS.get(method.origin or "")
    if origin is None or origin.key != method.key:
        return f"Your variant of {title_of(origin)}." if origin else "Your own method."
    if paper := PAPERS.get(origin.name):
        return paper.in_brief
    return _ABOUT.get(origin.name, "Your own method.")


def citation(method: Method) -> str:
    """The work to credit for `method`, even if it was renamed. It is empty if there is none."""
    if paper := PAPERS.get(method.origin or ""):
        return paper.citation
    return _CITATIONS.get(method.classifier.name, "")


def is_unedited_preset(method: Method) -> bool:
    """Whether its name alone is enough to get this method back."""
    return PRESETS.get(method.name) == method and not method.chosen_on


def is_developed_on(method: Method, dataset_name: str) -> bool:
    """Whether the settings of this SeizureLab preset were chosen using the named dataset."""
    if method.origin == CONTINUOUS.name:
        name = dataset_name.casefold().replace("-", "")
        return any(site in name for site in ("siena", "chbmit", "guineabissau", "eegmat"))
    return method.origin == RECOMMENDED.name and dataset_name in DEVELOPED_ON


def named_apart(method: Method, taken: Mapping[str, Method]) -> Method:
    """`method`, numbered if its name is that of another."""
    name, number = method.name, 1
    while name in taken and taken[name].key != method.key:
        number += 1
        name = f"{method.name[:190]} ({number})"
    return method if name == method.name else method.update(name=name)


def named_as_variant(method: Method, origin: Method) -> Method:
    """`method` under a name that says how it differs from `origin`: "hussain (box 10)"."""
    if _effective_key(method) == _effective_key(origin):
        return origin
    ignored = _ignored_values(method)
    before = {path: item for path, item, _ in origin.parts()}
    after = {path: (item, spec) for path, item, spec in method.parts()}
    gone = () if method.takes_signals else before.keys() - after.keys()
    changes = [f"no {item.name}" for path, item in before.items() if path in gone]
    for path, (item, spec) in after.items():
        if (old := before.get(path)) == item or (old is None and item.name == "none"):
            continue
        if path == "classifier" and (known := classifier_preset(method)):
            changes.append(known)
            continue
        if old is None or old.name != item.name:
            changes.append(f"no {path}" if item.name == "none" else item.name)
            old = part(item.name, **spec.complete({}))
        changes += [
            f"{name} {brief(value)}"
            for name, value in item.params.items()
            if value != old.params[name] and f"{path}.{name}" not in ignored
        ]
    if method.tuning != origin.tuning and (method.tuning.is_on or not changes):
        changes.append("tuned" if method.tuning.is_on else "untuned")
    if method.class_weights != origin.class_weights:
        changes.append("weighted" if method.class_weights else "unweighted")
    words = ", ".join(changes if 0 < len(changes) <= 3 else ["edited", *changes[-1:]])
    name = f"{origin.name[:100]} ({words[:90]})"
    return method.update(name=name, origin=origin.origin or origin.name)


def _ignored_values(method: Method) -> set[str]:
    """The paths of the parameters whose values have no effect, or are replaced by tuning."""
    return {*method.unused_params(), *method.tuning.paths}


def _effective_key(method: Method) -> str:
    params = method.params()
    return method.with_values({path: params[path].default for path in _ignored_values(method)}).key


def classifier_preset(method: Method) -> str | None:
    """The name of the classifier preset that the method uses, if it matches one exactly."""
    spec = lookup("classifier", method.classifier.name)
    alike = (name for name, item in CLASSIFIERS.items() if item.name == spec.name)
    return next(
        (n for n in alike if spec.complete(CLASSIFIERS[n].params) == method.classifier.params), None
    )


def find_method(method: "str | Path | Method") -> Method:
    """A method, given itself, a preset's name, or the path of its JSON file."""
    if isinstance(method, Method):
        return method
    if method in PRESETS:
        return PRESETS[str(method)]
    if not disk.exists(method):
        if method == "surrogates":
            raise InputError(
                "surrogates tests signals and classifies nothing, so it is a command of its own: "
                "`seizurelab surrogates DATA`."
            )
        raise InputError(
            f"{str(method)!r} is neither a preset nor a method file. Choose from "
            f"{', '.join(PRESETS)}."
        )
    loaded = Method.from_json(disk.read_file(method), str(method))
    return (
        loaded.update(name=readable(Path(method).stem)[:200]) if loaded.name == "custom" else loaded
    )


def find_protocol(protocol: "str | Protocol", method: Method) -> Protocol:
    """ "held-out", "published" for this method, or the published protocol of a named paper."""
    if isinstance(protocol, Protocol):
        return protocol
    if protocol == "held-out":
        return HELD_OUT
    if protocol == "published":
        published = (
            claim.paper.protocol for claim in CLAIMS.values() if claim.method.key == method.key
        )
        return next(published, PLAIN_TEN_FOLD)
    if protocol not in PAPERS:
        raise InputError(
            f"There is no protocol named {protocol!r}. Choose held-out, published, or a paper's: "
            f"{', '.join(PAPERS)}."
        )
    return PAPERS[protocol].protocol
