"""The `Mode` that every decomposition returns, and the function that applies one."""

from collections.abc import Iterator
from dataclasses import dataclass

from ...base.arrays import Array
from ...base.errors import InputError
from ...base.parts import Param, Value, When, declare, lookup
from ...base.text import listing, plural
from ...method import Method, Part

# A decomposition may declare these two, and never receives them: `decompose` applies the first,
# and the table builder the second.
ONLY = Param(
    "only", "all", "A number keeps only that mode, counting from 1.", 1, 120, ("all",),
    label="Mode kept",
)  # fmt: skip
FEATURES = Param(
    "features", "each", "Keep each mode's features, or their mean over the modes.",
    choices=("each", "mean"), label="Over the modes",
    when=When("all the modes are kept", "only", ("all",)),
)  # fmt: skip
SHARED = (ONLY, FEATURES)


@dataclass(frozen=True, eq=False)
class Mode:
    name: str
    # Signals × time. NaN for a signal that lacks this mode.
    values: Array
    fs: float
    # Each signal's lowest and highest frequency in Hz, where the mode is a band.
    band: Array | None = None
    # Whether f Hz in the signal shows here at fs − f, as it does in a wavelet's details.
    folded: bool = False
    # The set that it belongs to, where a decomposition gives several sets of modes.
    group: str = ""


def decompose(x: Array, fs: float, decomposition: Part) -> Iterator[Mode]:
    """The modes of signals × time, or the one that `only` asks for."""
    spec = lookup("decomposition", decomposition.name)
    if spec.longest and x.shape[-1] > spec.longest:
        raise InputError(spec.too_long(x.shape[-1]))
    given = {param.name: param.default for param in spec.params} | decomposition.params
    shared = {param.name for param in SHARED if param in spec.params}
    modes = spec.function(x, fs, **{name: v for name, v in given.items() if name not in shared})
    only = shared_value(decomposition, ONLY)
    return modes if only == "all" else _single_mode(modes, int(only), spec.label)


def shared_value(decomposition: Part, param: Param) -> Value:
    """The value of one of `SHARED`, or its default if this decomposition does not declare it."""
    declared = param in lookup("decomposition", decomposition.name).params
    return decomposition.params.get(param.name, param.default) if declared else param.default


def _single_mode(modes: Iterator[Mode], number: int, label: str) -> Iterator[Mode]:
    """Yield only mode `number`. A decomposition that works lazily never computes the later ones."""
    passed: list[str] = []
    for mode in modes:
        if len(passed) + 1 == number:
            yield mode
            return
        passed.append(mode.name)
    raise InputError(
        f"{label}: “{ONLY.title}” is {number}, but these settings give "
        f"{plural(len(passed), 'mode')} ({listing(passed)}). Set it to 'all' or at most "
        f"{len(passed)}.",
        about=[ONLY.name],
    )


def used_by(method: Method) -> dict[str, Part]:
    """The decompositions of the method and of its families, by the path that sets each."""
    decompositions = {}
    for path, item, spec in method.parts():
        if path == "decomposition" and item.name != "none":
            decompositions[path] = item
        elif spec.decomposition:
            applied = lookup("decomposition", spec.decomposition)
            params = {p.name: item.params.get(p.name, p.default) for p in applied.params}
            decompositions[path] = Part(name=applied.name, params=params)
    return decompositions


@declare("decomposition", "none", "No decomposition")
def undivided(x: Array, fs: float) -> Iterator[Mode]:
    """The signal is not decomposed."""
    yield Mode("", x, fs)
