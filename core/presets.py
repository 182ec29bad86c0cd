"""The methods that have a name: ours, the papers', and any that a plugin adds."""

from pathlib import Path

from . import formats
from .errors import InputError
from .evaluation.protocol import HELD_OUT, PLAIN_TEN_FOLD, Protocol
from .method import Method, part
from .papers import PAPERS

BASELINE = Method(name="baseline", features=["amplitude"], classifier="logistic")
CHANCE = Method(name="chance", features=["amplitude"], classifier="chance")
RECOMMENDED = Method(
    name="recommended",
    channels=part("pool", difference=True),
    segments=part("seconds", length=5),
    features=["spectral-shape", "waveform", "coupling"],
    classifier="blend",
    class_weights=True,
)

PRESETS: dict[str, Method] = {
    **{name: paper.method for name, paper in PAPERS.items()},
    **{method.name: method for method in (RECOMMENDED, BASELINE, CHANCE)},
}
BUILT_IN = tuple(PRESETS)

_ABOUT = {
    "recommended": "Spectral and waveform shape of 5 s segments, into three blended learners.",
    "baseline": "The log of the standard deviation, into logistic regression.",
    "chance": "Ignores the signal.",
}


def about(name: str) -> str:
    if name in PAPERS:
        return f"{PAPERS[name].authors}: {PAPERS[name].summary}"
    return _ABOUT.get(name, "Your own method.")


def find_method(method: "str | Path | Method") -> Method:
    """A method, given itself, a preset's name, or the path of its JSON file."""
    if isinstance(method, Method):
        return method
    if method in PRESETS:
        return PRESETS[str(method)]
    if not Path(method).exists():
        raise InputError(
            f"{str(method)!r} is neither a preset nor a method file. Choose from "
            f"{', '.join(PRESETS)}."
        )
    found = Method.from_json(formats.read_file(method), str(method))
    return found.update(name=Path(method).stem) if found.name == "custom" else found


def find_protocol(protocol: "str | Protocol", method: Method) -> Protocol:
    """ "held-out", "published" for this method, or the published protocol of a named paper."""
    if isinstance(protocol, Protocol):
        return protocol
    if protocol == "held-out":
        return HELD_OUT
    if protocol == "published":
        own = (paper.protocol for paper in PAPERS.values() if paper.method.key == method.key)
        return next(own, PLAIN_TEN_FOLD)
    if protocol not in PAPERS:
        raise InputError(
            f"There is no protocol named {protocol!r}. Choose held-out, published, or a paper's: "
            f"{', '.join(PAPERS)}."
        )
    return PAPERS[protocol].protocol
