"""What the words of an annotation mean. A mere mention is no seizure."""

import functools
import re

from ...text import words_of
from ..account import LEFT_OUT

# TUH's codes for kinds of seizure are among them (Shah et al. 2018).
_SEIZURE = (
    r"seizure(?:s(?!t))?|seiz|sz|ictal|ictus|(?:fn|gn|sp|cp|ab|tn|cn|tc|at|my)sz|gtcs?|fbtcs?"
    r"|status_?epilepticus|absence|tonic_?clonic|convulsions?"
)
_START = r"onset|start(?:s|ed|ing)?|beg(?:in(?:s|ning)?|an)?|on"
_END = (
    r"offset|end(?:s|ed|ing)?|stop(?:s|ped)?|off|over|terminat(?:es|ed|ion)|finish(?:es|ed)?"
    r"|resolve[sd]"
)
_QUALIFIER = (
    r"eeg|electro|focal|clinical|simple|complex|generali[sz]ed|secondar(?:il)?y|induced|provoked"
    r"|(?:un)?aware(?:ness)?|impaired|left|right|lobe|event|episode|activity|period|type|time"
    r"|comment|stimulus|marker|of|to|the|no_?(?=\d)|\d|_"
)
# Kinds and places of seizure are too many to list, but they are adjectives. A letter numbers one.
_DESCRIPTION = re.compile(
    r"(?<![^_])(non_?(motor|convulsive)|(?!\w*(ictal|clonic)(_|$))[a-z]+(al|ic|ar|ous|ive|ile)"
    r"|[a-z]*motor|(?<!tonic_)(myo)?clonic|[a-z])(?![^_])"
)
_KNOWN = re.compile(rf"(?:{_SEIZURE})|(?P<start>{_START})|(?P<end>{_END})|{_QUALIFIER}")
_ALL_KNOWN = re.compile(rf"(?:{_SEIZURE}|{_START}|{_END}|{_QUALIFIER})++")
_NAMES_ONE = re.compile(_SEIZURE)
_BARE_END = re.compile(r"((comment|eeg|clinical|electrographic|event)_)*(end|offset|stop)")
# SzCORE's names for the ILAE's kinds (Dan et al. 2024).
_SZCORE = re.compile(r"sz_(foc|gen|uon|unk)(_\w+)?")
_BACKGROUND = re.compile(
    r"bckg|background|inter_?ictal|non?_?(seizures?|sz|ictal)|(seizure|sz)_?free|reviewed"
)
_DOUBT = re.compile(r"(^|_)(possibl[ey]|probabl[ey]|suspected|questionable|maybe|uncertain)(_|$)")
_DENIAL = re.compile(
    r"(^|_)(no$|not_|none|free|false|non_?epileptic|psychogenic|pnes|functional|dissociative"
    r"|ruled_out|r_o_|arti?e?fact|previous|historical)"
)
_ASIDE = re.compile(r"[:;,(\[]|\s[-–]\s|\swith\s")

NO_SEIZURE = LEFT_OUT, "it names no seizure"
MENTION = "it only mentions a seizure"
# These close a seizure that is open, and mean nothing otherwise.
BARE_END = "an end, of whatever began before"


@functools.lru_cache(maxsize=4096)
def event_role(text: str) -> tuple[str, str]:
    """The role of annotations with these words, and its reason."""
    whole = words_of(text)
    if _BACKGROUND.fullmatch(whole):
        return "background", "it says that there is no seizure"
    if _SZCORE.fullmatch(whole):
        return "seizure", "one of SzCORE's kinds of seizure"
    if _BARE_END.fullmatch(whole):
        return "seizure end", BARE_END
    # What follows a colon or a bracket describes the event, in words that we cannot know.
    lead, *asides = map(words_of, _ASIDE.split(text))
    said = next((w for w in map(_plain, (whole, lead)) if _ALL_KNOWN.fullmatch(w)), "")
    if not _NAMES_ONE.search(said) or _DENIAL.search(whole):
        mentions = re.search(r"seiz|(^|_)(sz|ictal)(_|$)", whole)
        return (LEFT_OUT, MENTION) if mentions else NO_SEIZURE
    ends = any(word.lastgroup == "end" for word in _KNOWN.finditer(said))
    if ends or (asides and not names_a_start(lead) and re.match(rf"({_END})(_|$)", asides[0])):
        return "seizure end", "it names the end of a seizure"
    if "?" in text or _DOUBT.search(whole):
        return "uncertain", "it doubts the seizure, so its windows are left out"
    return "seizure", "it names a seizure"


def _plain(words: str) -> str:
    return _DESCRIPTION.sub("", _DOUBT.sub("_", words))


def names_a_start(text: str) -> bool:
    return bool(re.search(r"onset|start|beg[ia]n|(^|_)on(_|$)", words_of(text)))
