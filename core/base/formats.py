"""The envelope of every saved file: JSON with a kind and a format version."""

import base64
import copy
import hashlib
import json
import math
import zlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, Self

import numpy as np
import pydantic

from .arrays import Array
from .errors import InputError, Notice
from .text import choices_near, quoted

VERSIONS = {"method": 3, "model": 4, "study": 5, "workspace": 1}
# A method may be edited by hand; the others carry a checksum against damage.
_CHECKED = ("model", "study", "workspace")
_MAX_ARRAY_BYTES = 10**9
_EWT_BEFORE_BAND = {"rule", "modes", "start1", "start2", "start3"}


def seal(kind: str, content: dict[str, Any], indent: int | None = None) -> str:
    """The JSON text of a file of this `kind`, with its format, version and any checksum."""
    envelope = {"format": f"seizurelab-{kind}", "version": VERSIONS[kind], **content}
    if kind in _CHECKED:
        envelope["checksum"] = _checksum(content)
    return json.dumps(envelope, indent=indent, ensure_ascii=False, allow_nan=False)


@contextmanager
def unsealed(kind: str, text: str | bytes, name: str) -> Iterator[dict[str, Any]]:
    """Yield a saved file's content. An error raised while it is in use is reported with `name`."""
    remedy = f"Choose a {kind} file saved by SeizureLab."
    try:
        content = json.loads(text.removeprefix("\ufeff") if isinstance(text, str) else text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name} is not JSON ({error}). {remedy}") from None
    # A method may be written by hand, without the envelope.
    expected = f"seizurelab-{kind}"
    if not isinstance(content, dict):
        raise InputError(f"{name} is not a {kind} file. {remedy}")
    file_format = content.pop("format", expected if kind == "method" else None)
    if file_format != expected:
        raise InputError(f"{name} is not a {kind} file: its format is {file_format!r}. {remedy}")
    version = content.pop("version", 1)
    if version not in range(1, VERSIONS[kind] + 1):
        raise InputError(
            f"{name} has format version {quoted(version)}, and this SeizureLab reads up to "
            f"{VERSIONS[kind]}. Upgrade SeizureLab."
        )
    if kind in _CHECKED and content.pop("checksum", None) != _checksum(content):
        raise InputError(f"{name} was damaged or edited after it was saved. Save it again.")
    try:
        yield content
    except InputError as error:
        raise InputError(error.notice.prefixed(f"{name}: ")) from None
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError, zlib.error) as error:
        raise InputError(f"{name} is damaged ({error!r}). Save it again.") from None


def migrated_method(fields: Mapping[str, Any]) -> dict[str, Any]:
    """The fields of a saved method, with the values that keep its parts working as they did.

    Every method in a file, model, study, link or workspace comes through here.
    """
    return {slot: _migrated_parts(held) for slot, held in fields.items()}


def _migrated_parts(held: Any) -> Any:
    # A link has no version, so an earlier part is known by listing exactly the parameters of its
    # time. One that was written by hand and leaves some out takes today's defaults.
    match held:
        case list() | tuple():
            return [_migrated_parts(part) for part in held]
        case {"name": "ewt", "params": dict(params)} if params.keys() == _EWT_BEFORE_BAND:
            return {**held, "params": params | {"band": "whole"}}
    return held


def _checksum(content: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def pack(array: Any) -> dict[str, Any]:
    """An array of numbers as JSON, bit for bit."""
    if math.prod(array.shape) * 8 > _MAX_ARRAY_BYTES:
        raise InputError(
            f"The file would hold an array of over {_MAX_ARRAY_BYTES / 1e9:g} GB, which could "
            "not be opened again. Use fewer recordings."
        )
    array = np.asarray(array)
    kind = "<f8" if array.dtype.kind == "f" else "<i8"
    data = base64.b64encode(zlib.compress(array.astype(kind).tobytes())).decode()
    return {"type": kind, "shape": list(array.shape), "data": data}


def unpack(packed: dict[str, Any]) -> Array:
    raw = zlib.decompressobj().decompress(base64.b64decode(packed["data"]), _MAX_ARRAY_BYTES)
    kind = {"<f8": "<f8", "<i8": "<i8"}[packed["type"]]
    return np.frombuffer(raw, kind).reshape(packed["shape"]).copy()


def pack_notices(notices: Iterable[str]) -> list[dict[str, Any]]:
    return [vars(Notice.of(notice)) for notice in notices]


def unpack_notices(packed: Iterable[str | dict[str, Any]]) -> tuple[Notice, ...]:
    """Files of version 1 hold bare sentences."""
    return tuple(Notice(p) if isinstance(p, str) else Notice(**p) for p in packed)


def with_tuples(value: Any) -> Any:
    """Convert JSON lists to tuples, at any depth."""
    if isinstance(value, dict):
        return {key: with_tuples(item) for key, item in value.items()}
    return tuple(map(with_tuples, value)) if isinstance(value, list) else value


class FrozenDict(dict[Any, Any]):
    """A dict that cannot be changed. Unlike a mapping proxy, it pickles and is JSON."""

    def _refuse(self, *_: Any, **__: Any) -> Any:
        raise TypeError("This value is immutable. Use with_params, with_values or update.")

    __setitem__ = __delitem__ = __ior__ = _refuse
    clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return FrozenDict, (dict(self),)

    def __deepcopy__(self, memo: dict[int, Any]) -> dict[Any, Any]:
        """A deep copy is an ordinary dict, which the caller may change."""
        return copy.deepcopy(dict(self), memo)


class Frozen(pydantic.BaseModel):
    """An immutable, validated value whose errors are written for the user."""

    model_config = pydantic.ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, validate_default=True
    )

    @pydantic.field_validator("*")
    @classmethod
    def _freeze(cls, value: Any) -> Any:
        return FrozenDict(value) if isinstance(value, dict) else value

    def __init__(self, /, *unnamed: Any, **fields: Any) -> None:
        kind, known = type(self).__name__, type(self).model_fields
        if unnamed:
            raise InputError(f"{kind} takes its values by name. Choose from {', '.join(known)}.")
        if unknown := [name for name in fields if name not in known]:
            raise InputError(
                f"{kind} takes no extra field {unknown[0]!r}. {choices_near(unknown[0], known)}"
            )
        try:
            super().__init__(**fields)
        except pydantic.ValidationError as error:
            problem = error.errors()[0]
            if isinstance(cause := problem.get("ctx", {}).get("error"), InputError):
                raise cause from None
            place = ".".join(map(str, problem["loc"]))
            field = type(self).model_fields.get(place)
            title = (field and field.title) or f"{place} of the {type(self).__name__}"
            raise InputError(
                f"{title} is {quoted(problem['input'])}: "
                f"{problem['msg'].lower()}. Correct or remove it."
            ) from None

    def update(self, **changes: Any) -> Self:
        """A checked copy with these fields changed."""
        return type(self)(**{**dict(self), **changes})

    def __hash__(self) -> int:
        return hash(self.model_dump_json())
