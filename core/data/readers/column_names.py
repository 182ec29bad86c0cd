"""What a column's name says of it, in a table, a manifest or a file of arrays."""

import re

from ...text import words_of
from .rates import RATE_NAME

_ID = r"(_?(ids?|no|nr|num|number|code|name|idx|index|key))?"
_PERSON = r"(subject|subj|sub|patient|pat|participant|person|animal|mouse|rat|infant)s?"
_ROLES = {
    "label": r"labels?|class(es)?|targets?|category|diagnosis|condition|seizure|outcome",
    "subject": rf"{_PERSON}{_ID}|id_?{_PERSON}|pid|mrn|case{_ID}",
    "source": rf"(source|group|file|path|file_?path|recording|record|rec|edf){_ID}",
    "name": rf"id|uu?id|name|(trial|epoch|segment|seg|clip|window|session|run){_ID}",
    "channel": rf"(ch|chan|channel|electrode){_ID}",
    "part": r"split|set|subset|partition|part",
    "rate": rf"({RATE_NAME})(_?hz)?|rate_hz",
}
# These name the label only where no column does so more plainly, and it has few values.
_MAYBE_LABEL = re.compile(
    r"y|y_\w+|(\w+_)?(labels?|class|target|diagnosis)(_\w+)?|ictal|state|status|type|output|result|epilep\w*|abnormal"
    r"|(is|has)_?(seiz\w*|sz|ictal|focal|epilep\w*)|(seizure|sz|ictal)(_(type|flag|present))?"
)
PART_WORD = re.compile(r"train(ing)?|test(ing)?|val(id(ation)?)?|dev(_test)?|eval", re.IGNORECASE)


def role_by_name(name: str) -> str | None:
    words = words_of(name)
    return next((role for role, pattern in _ROLES.items() if re.fullmatch(pattern, words)), None)


def may_be_label(name: str) -> bool:
    return bool(_MAYBE_LABEL.fullmatch(words_of(name)))
