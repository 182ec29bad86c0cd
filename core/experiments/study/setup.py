"""The dataset, task, method and protocol that a user has chosen, and their form in a link."""

import base64
import zlib
from collections.abc import Mapping

from ...base.errors import InputError
from ...base.formats import Frozen
from ...data.tasks import ALL_CLASSES
from ...evaluation.protocol import (
    HELD_OUT,
    LEAKAGE_CLAUSES,
    PLAIN_TEN_FOLD,
    Protocol,
    checked_split,
    is_published,
)
from ...method import Method
from ...papers.presets import PRESETS, is_unedited_preset

_PROTOCOL_KEYS = ("group", "splitter", "folds", "repeats", "seed")
_OTHER_KEYS = ("data", "task", "subject", "method", "locked", "test", "test_task")
QUERY_KEYS = (*_OTHER_KEYS, *_PROTOCOL_KEYS, "published")
_ENCODED = "~"
_MAX_METHOD_BYTES = 100_000
MAX_STEPS = 50


class Setup(Frozen):
    """The choices that the dashboard's sidebar holds."""

    # A dataset's name, or the handle of the user's own. It is looked up, never used as a path.
    data: str
    task: str = ALL_CLASSES
    subject: str | None = None
    method: Method = PRESETS["hussain"]
    protocol: Protocol = HELD_OUT
    # Whether a final test set is locked away from all other analyses.
    locked: bool = False
    # A second dataset to test on, named as `data` is. Without a task it gets the matching one.
    test: str | None = None
    test_task: str | None = None

    def to_query(self) -> dict[str, str]:
        """The query parameters of a link to this setup."""
        query = {"data": self.data, "task": self.task, "method": _encoded(self.method)}
        for key in _PROTOCOL_KEYS:
            if (value := getattr(self.protocol, key)) != getattr(HELD_OUT, key):
                query[key] = str(value)
        for key in ("subject", "test", "test_task"):
            if value := getattr(self, key):
                query[key] = value
        if is_published(self.protocol):
            query["published"] = _published_text(self.protocol)
            if self.protocol.splitter == "holdout":
                del query["splitter"]
        return query | ({"locked": "1"} if self.locked else {})

    def with_query(self, query: Mapping[str, str]) -> tuple["Setup", list[str]]:
        """This setup updated from a link's valid parameters, and a message for each invalid one."""
        setup, problems = self, list[str]()
        for key in filter(query.__contains__, QUERY_KEYS):
            value = query[key]
            try:
                if key in _PROTOCOL_KEYS:
                    value = checked_split(value) if key == "splitter" else value
                    setup = setup.update(protocol=setup.protocol.update(**{key: value}))
                elif key == "published":
                    setup = setup.update(protocol=_as_published(setup.protocol, value))
                else:
                    setup = setup.update(**{key: _decoded(value) if key == "method" else value})
            except InputError as error:
                problems.append(error.notice.prefixed(f"The link's {key} was ignored. "))
        return setup, problems


def _published_text(protocol: Protocol) -> str:
    """What no other key says of a paper's protocol: "row,tune_on_test" or "row,holdout:0.5"."""
    words = [protocol.unit, *(field for field in LEAKAGE_CLAUSES if getattr(protocol, field))]
    if protocol.splitter == "holdout":
        words.append(f"holdout:{protocol.test_share}")
    return ",".join(words)


def _as_published(protocol: Protocol, text: str) -> Protocol:
    unit, *words = text.split(",")
    fields: dict[str, object] = {"name": PLAIN_TEN_FOLD.name, "unit": unit}
    for word in words:
        if word in LEAKAGE_CLAUSES:
            fields[word] = True
        elif word.startswith("holdout:"):
            fields |= {"splitter": "holdout", "test_share": word.removeprefix("holdout:")}
        else:
            raise InputError("It is incomplete. Open the paper's table again.")
    return protocol.update(**fields)


def _encoded(method: Method) -> str:
    if is_unedited_preset(method):
        return method.name
    packed = zlib.compress(method.model_dump_json().encode(), 9)
    return _ENCODED + base64.urlsafe_b64encode(packed).decode().rstrip("=")


def _decoded(text: str) -> Method:
    if text in PRESETS:
        return PRESETS[text]
    try:
        packed = base64.urlsafe_b64decode(text.removeprefix(_ENCODED) + "==")
        content = zlib.decompressobj().decompress(packed, _MAX_METHOD_BYTES)
    except (ValueError, zlib.error):
        raise InputError(
            "It is not a preset, or the link is incomplete. Choose a method."
        ) from None
    return method_from_outside(content, "It")


def method_from_outside(content: bytes, name: str) -> Method:
    """Parse a method from a link or an upload. It must be small enough for the pages to draw."""
    method = Method.from_json(content, name)
    if len(method.features) + len(method.preprocessing) + len(method.tuning.axes) > MAX_STEPS:
        raise InputError(
            f"{name} has more than {MAX_STEPS} feature families, filters and tuned parameters. "
            "Choose fewer."
        )
    return method
