"""The frequency bands that features are named after, in words."""

import re
from collections.abc import Mapping, Sequence

from ..base.parts import lookup
from ..method import Method, Part


def band_edges(family: Part, method: Method, fs: float) -> dict[str, str]:
    """By the name of each of the family's frequency bands, its edges with their unit."""
    bands = lookup("feature", family.name).bands
    if bands is None:
        return {}
    unit, edges = bands(**family.params)
    words = {
        name: f"{_rounded(low)} to {_rounded(high)} {unit}" for name, (low, high) in edges.items()
    }
    # A mode may have a sampling rate of its own.
    if unit != "Hz" and method.decomposition.name == "none":
        for name, (low, high) in edges.items():
            words[name] += f" ({_rounded(low * fs)} to {_rounded(high * fs)} Hz)"
    return words


def band_sentence(edges: Mapping[str, str], columns: Sequence[str] | None = None) -> str:
    """The edges of the bands that `columns` name, or of all. It is empty if they name none."""
    named = [
        f"{name}, {words}"
        for name, words in edges.items()
        if columns is None or any(re.search(rf"\b{re.escape(name)}\b", c) for c in columns)
    ]
    return f"Band edges: {'; '.join(named)}." if named else ""


def _rounded(edge: float) -> str:
    """To three significant digits, without an exponent for a thousand or more."""
    return f"{float(f'{edge:.3g}'):g}"
