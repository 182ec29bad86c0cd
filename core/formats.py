"""The envelope of every saved file: JSON with a kind and a format version."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Self

import pydantic

from .errors import InputError

VERSIONS = {"method": 1, "model": 1, "study": 1}


def seal(kind: str, content: dict[str, Any], indent: int | None = None) -> str:
    envelope = {"format": f"seizurelab-{kind}", "version": VERSIONS[kind], **content}
    return json.dumps(envelope, indent=indent, ensure_ascii=False, allow_nan=False)


@contextmanager
def unsealed(kind: str, text: str | bytes, name: str) -> Iterator[dict[str, Any]]:
    """Yield a saved file's content. Any fault found while it is used names the file."""
    remedy = f"Choose a {kind} file saved by SeizureLab."
    try:
        content = json.loads(text.removeprefix("\ufeff") if isinstance(text, str) else text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name} is not JSON ({error}). {remedy}") from None
    # A method may be written by hand, without the envelope.
    expected = f"seizurelab-{kind}"
    if not isinstance(content, dict):
        raise InputError(f"{name} is not a {kind} file. {remedy}")
    found = content.pop("format", expected if kind == "method" else None)
    if found != expected:
        raise InputError(f"{name} is not a {kind} file: its format is {found!r}. {remedy}")
    version = content.pop("version", 1)
    if version not in range(1, VERSIONS[kind] + 1):
        raise InputError(
            f"{name} has format version {version!r}, and this SeizureLab reads up to "
            f"{VERSIONS[kind]}. Upgrade SeizureLab."
        )
    try:
        yield content
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    except (KeyError, TypeError, ValueError, IndexError, AttributeError) as error:
        raise InputError(f"{name} is damaged ({error!r}). Save it again.") from None


def read_file(path: str | Path) -> bytes:
    try:
        return Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be read ({error.strerror}). Check the path.") from None


def write_file(path: str | Path, text: str) -> None:
    """Write `text`, leaving any earlier file whole if that fails."""
    partial = Path(f"{path}.part")
    try:
        partial.write_text(text, encoding="utf-8", newline="")
        partial.replace(path)
    except OSError as error:
        if partial.is_file():
            partial.unlink()
        raise InputError(
            f"{path} cannot be written ({error.strerror}). Choose another place."
        ) from None


class Frozen(pydantic.BaseModel):
    """An immutable, validated value whose errors are written for the user."""

    model_config = pydantic.ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    def __init__(self, /, **fields: Any) -> None:
        try:
            super().__init__(**fields)
        except pydantic.ValidationError as error:
            problem = error.errors()[0]
            if isinstance(cause := problem.get("ctx", {}).get("error"), InputError):
                raise cause from None
            place = ".".join(map(str, problem["loc"]))
            raise InputError(
                f"{place} of the {type(self).__name__} is {problem['input']!r:.80}: "
                f"{problem['msg'].lower()}. Correct or remove it."
            ) from None

    def update(self, **changes: Any) -> Self:
        return type(self)(**{**dict(self), **changes})

    def __hash__(self) -> int:
        return hash(self.model_dump_json())
