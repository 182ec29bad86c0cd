"""Recordings from NumPy and MATLAB files, whatever the variable's name or orientation."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import scipy

from ...arrays import Array
from ...errors import InputError, MissingOptionError
from ...text import listing
from .clock import TIME_NAME, is_evenly_rising, rate_of
from .grid import check_unpacked_size
from .options import LAYOUTS, MOST_BYTES_IN_MEMORY, ReadOptions
from .parsed import Parsed

LEAST_SAMPLES = 16
# More rows than this may as well be recordings as channels.
MOST_PLAIN_CHANNELS = 64
_AXES = {"rows": (0, 1, 2), "columns": (0, 2, 1), "channel-rows": (2, 0, 1)}
_NAMES = {
    "fs": r"fs|s_?freq|s_?rate|fsample|sampl\w*_?(rate|freq\w*)",
    "labels": r"y|labels?|class(es)?|targets?",
    "subjects": r"subjects?|patients?",
    "channels": r"ch(an(nel)?)?_?(s|names?|labels?)",
}
_FAULTS = (
    ValueError,
    OSError,
    EOFError,
    TypeError,
    IndexError,
    KeyError,
    zipfile.BadZipFile,
    zlib.error,
)


def ask_layout(file: str, shape: tuple[int, ...], choices: Sequence[str]) -> MissingOptionError:
    options = "; ".join(f"{{layout:{choice}}} for {LAYOUTS[choice]}" for choice in choices)
    size = " × ".join(map(str, shape))
    return MissingOptionError(
        f"{file} holds {size} values, which can be read several ways.", f"Give {options}.", [file]
    )


def orientation(file: str, shape: tuple[int, ...]) -> str:
    """Time runs along the longer side, if the shorter one is a plausible count of channels."""
    if min(shape) > MOST_PLAIN_CHANNELS or (min(shape) > 1 and max(shape) < 2 * min(shape)):
        raise ask_layout(file, shape, ("rows", "channel-rows", "columns"))
    return "columns" if shape[0] > shape[1] else "channel-rows"


def read_matrix(file: str, content: bytes, options: ReadOptions) -> Parsed:
    kind, variables = _variables(file, content)
    about = {
        role: next(
            (v for name, v in variables.items() if re.fullmatch(pattern, _leaf(name), re.I)), None
        )
        for role, pattern in _NAMES.items()
    }
    name = _signal_variable(file, variables, options.variable, about)
    x = np.squeeze(variables[name]).astype(np.float64)
    if np.isinf(x).any() or x.ndim > 3:
        fault = "infinite values" if x.ndim <= 3 else f"{x.ndim} dimensions"
        raise InputError(f"{file} has {fault}. Save finite recordings × channels × samples.")
    parsed = Parsed(
        kind, options.layout, notes=[f"read from the variable {name}"] if len(variables) > 1 else []
    )
    labels, subjects, channels = (
        _words(about[role]) for role in ("labels", "subjects", "channels")
    )
    if about["labels"] is variables[name]:
        labels = []
    fs = _rate(file, variables, about["fs"], x.shape)
    recordings = _recordings(file, x, parsed, len(labels))
    n = len(recordings)
    if len(labels) not in (0, 1, n):
        raise InputError(f"{file} has {len(labels)} labels for {n} recordings. Give one each.")
    for index, values in enumerate(recordings):
        own = f"row {index + 1}" if n > 1 else ""
        label, subject = (
            words[index % len(words)] if len(words) in (1, n) else None
            for words in (labels, subjects)
        )
        names = channels if len(channels) == len(values) else []
        parsed.add(values, names, fs=fs, name=own, source=own, label=label, subject=subject)
    return parsed


def _recordings(file: str, x: Array, parsed: Parsed, n_labels: int) -> Array:
    """Recordings × channels × time."""
    if parsed.layout == "features":
        raise InputError(f"{file} has no column names. Save a table of features as CSV.")
    if x.ndim == 1 or parsed.layout == "stream":
        parsed.layout = "columns"
        return x.reshape(1, 1, -1)
    if x.ndim == 3:
        x = x.transpose(_axes(file, x.shape, parsed.layout, n_labels))
        parsed.layout = "rows"
        return x
    if parsed.layout == "auto":
        parsed.layout = (
            "rows" if n_labels in x.shape and n_labels > 1 else orientation(file, x.shape)
        )
    if parsed.layout == "rows":
        return (x.T if x.shape[0] != n_labels == x.shape[1] else x)[:, None]
    return (x.T if parsed.layout == "columns" else x)[None]


def _axes(file: str, shape: tuple[int, ...], layout: str, n_labels: int) -> tuple[int, ...]:
    """Which of three axes hold the recordings, the channels and time."""
    if layout in _AXES:
        return _AXES[layout]
    if n_labels in shape:
        recordings = shape.index(n_labels)
        return recordings, *sorted({0, 1, 2} - {recordings}, key=shape.__getitem__)
    if shape[2] >= max(shape[0], 2 * shape[1]):
        return _AXES["rows"]
    raise MissingOptionError(
        f"{file} holds {' × '.join(map(str, shape))} values, which can be read several ways.",
        "Give {layout:rows} for recordings × channels × time; {layout:columns} for recordings × "
        "time × channels; {layout:channel-rows} for channels × time × recordings.",
        [file],
    )


def _signal_variable(
    file: str, variables: dict[str, Array], wanted: str | None, about: dict[str, Any]
) -> str:
    numeric = [n for n, v in variables.items() if v.dtype.kind in "iuf" and v.size >= LEAST_SAMPLES]
    if wanted and len(variables) > 1:
        if found := [name for name in numeric if wanted in (name, _leaf(name))]:
            return found[0]
        raise InputError(f"{file} has no signal named {wanted!r}. Choose from {listing(numeric)}.")
    signals = [name for name in numeric if not _is_clock(name, variables[name])]
    described = [n for n in signals if any(variables[n] is other for other in about.values())]
    signals = [name for name in signals if name not in described] or signals
    if not signals:
        raise InputError(
            f"{file} holds no array of {LEAST_SAMPLES} or more real numbers. Check the file."
        )
    signals.sort(key=lambda name: -variables[name].size)
    if len(signals) > 1 and variables[signals[0]].size < 10 * variables[signals[1]].size:
        raise MissingOptionError(
            f"{file} holds several signals ({listing(signals)}).",
            "Say which, with {variable}.",
            [file],
        )
    return signals[0]


def _is_clock(name: str, values: Array) -> bool:
    return bool(TIME_NAME.fullmatch(_leaf(name))) and is_evenly_rising(values.ravel().astype(float))


def _rate(
    file: str, variables: dict[str, Array], stated: Array | None, shape: tuple[int, ...]
) -> float | None:
    if stated is not None and stated.size == 1 and stated.dtype.kind in "iuf" and stated.item() > 0:
        return float(f"{stated.item():.7g}")
    for name, values in variables.items():
        if values.dtype.kind in "iuf" and values.size in shape and _is_clock(name, values):
            return rate_of(values.ravel().astype(float), None, lambda i: f"{file}, time {i + 1}")
    return None


def _leaf(name: str) -> str:
    return name.rpartition(".")[2]


def _words(values: Array | None) -> list[str]:
    if values is None:
        return []
    return [
        f"{v:g}"
        if isinstance(v, float)
        else (v.decode() if isinstance(v, bytes) else str(v)).strip()
        for v in values.ravel().tolist()
    ]


def _variables(file: str, content: bytes) -> tuple[str, dict[str, Array]]:
    stream = io.BytesIO(content)
    try:
        if content.startswith(b"\x93NUMPY"):
            return "NumPy", {"array": np.load(stream, allow_pickle=False)}
        if content.startswith(b"PK"):
            check_unpacked_size(file, content)
            return "NumPy", dict(np.load(stream, allow_pickle=False))
        if b"\x89HDF" in (content[:4], content[512:516]):
            return "MATLAB 7.3", _hdf5_variables(file, stream)
        _check_size(
            file, sum(np.prod(shape, dtype=float) for _, shape, _ in scipy.io.whosmat(stream))
        )
        return "MATLAB", dict(_flattened("", scipy.io.loadmat(stream, simplify_cells=True)))
    except InputError:
        raise
    except (*_FAULTS, MemoryError, scipy.io.matlab.MatReadError) as error:
        reason = (
            "it holds Python objects, which are never loaded" if "pickle" in str(error) else error
        )
        raise InputError(
            f"{file} cannot be read ({reason}). Save it again as plain arrays."
        ) from None


def _check_size(file: str, n_values: float) -> None:
    if 8 * n_values > MOST_BYTES_IN_MEMORY:
        raise InputError(f"{file} unpacks to over {MOST_BYTES_IN_MEMORY / 1e9:g} GB. Split it.")


def _flattened(name: str, value: Any) -> Iterator[tuple[str, Array]]:
    if isinstance(value, np.ndarray) and value.dtype == object:
        value = value.ravel().tolist()
    if isinstance(value, list) and not all(isinstance(item, str) for item in value):
        value = dict(enumerate(value, 1))
    if isinstance(value, dict):
        for key, inner in value.items():
            if not str(key).startswith("__"):
                yield from _flattened(f"{name}.{key}".lstrip("."), inner)
    else:
        yield name, np.asarray(value)


def _hdf5_variables(file: str, stream: io.BytesIO) -> dict[str, Array]:
    import h5py

    def value(node: Any) -> Any:
        # A dataset can point at other files on this machine, which an upload must not read.
        if (
            not isinstance(node, h5py.Dataset)
            or node.external
            or node.is_virtual
            or node.attrs.get("MATLAB_empty")
        ):
            return []
        _check_size(file, node.size)
        # MATLAB stores columns first.
        array = np.asarray(node[()]).T
        if node.attrs.get("MATLAB_class") in (b"char", "char"):
            return ["".join(map(chr, row)) for row in np.atleast_2d(array)]
        if node.dtype == h5py.ref_dtype and not node.name.startswith("/#"):
            cells = [value(root[reference]) for reference in array.ravel()]
            return [cell[0] if isinstance(cell, list) and cell else cell for cell in cells]
        return array

    found = {}
    with h5py.File(stream) as root:
        names: list[str] = []
        root.visit(names.append)
        for name in (name for name in names if not name.startswith("#")):
            if isinstance(root[name], h5py.Dataset):
                found[name.replace("/", ".")] = value(root[name])
    return dict(_flattened("", found))
