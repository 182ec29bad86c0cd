"""What the words of an annotation mean. A mere mention is no seizure."""

import functools
import re

from ...text import words_of

# TUH's codes for kinds of seizure are among them (Shah et al. 2018).
_SEIZURE = (
    r"seizure(?:s(?!t))?|seiz|sz|ictal|ictus|(?:fn|gn|sp|cp|ab|tn|cn|tc|at|my)sz|gtcs?|fbtcs?"
)
_START = r"onset|start(?:s|ed|ing)?|beg(?:in(?:s|ning)?|an)?|on"
_END = r"offset|end(?:s|ed|ing)?|stop(?:s|ped)?|off|over|terminat(?:es|ed|ion)|finish(?:es|ed)?"
_QUALIFIER = (
    r"eeg|electrographic|electrical|electro|(?:sub_?)?clinical|epileptic|focal|partial|simple"
    r"|complex|generali[sz]ed|secondar(?:il)?y|(?:a|myo)?(?:tonic|clonic)|absence|a?typical"
    r"|(?:non_?)?(?:motor|convulsive)|(?:un)?aware(?:ness)?|impaired|left|right|bilateral|temporal"
    r"|frontal|parietal|occipital|lobe|neonatal|event|episode|activity|period|type|time|comment"
    r"|stimulus|marker|of|to|the|no_?(?=\d)|\d|_"
)
_KNOWN = re.compile(rf"(?:{_SEIZURE})|(?P<start>{_START})|(?P<end>{_END})|{_QUALIFIER}")
_ALL_KNOWN = re.compile(rf"(?:{_SEIZURE}|{_START}|{_END}|{_QUALIFIER})++")
_NAMES_ONE = re.compile(_SEIZURE)
# SzCORE's names for the ILAE's kinds (Dan et al. 2024).
_SZCORE = re.compile(r"sz_(foc|gen|uon|unk)(_\w+)?")
_BACKGROUND = re.compile(
    r"bckg|background|inter_?ictal|non?_?(seizures?|sz|ictal)|(seizure|sz)_?free|reviewed"
)
_DOUBT = re.compile(r"(^|_)(possibl[ey]|probabl[ey]|suspected|questionable|maybe|uncertain)(_|$)")
_DENIAL = re.compile(r"(^|_)(no|not|none|free|false|nonepileptic|non_epileptic|psychogenic)(_\D|$)")
_ASIDE = re.compile(r"[:;,(\[]|\s[-–]\s|\swith\s")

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
    # What follows a colon or a bracket describes the event, in words that we cannot know.
    lead = whole if _ALL_KNOWN.fullmatch(whole) else words_of(_ASIDE.split(text)[0])
    sure = _DOUBT.sub("_", lead)
    if not _ALL_KNOWN.fullmatch(sure) or _DENIAL.search(whole):
        mentions = re.search(r"seiz|(^|_)(sz|ictal)(_|$)", whole)
        return "left out", MENTION if mentions else "it names no seizure"
    ends = any(word.lastgroup == "end" for word in _KNOWN.finditer(sure))
    if not _NAMES_ONE.search(sure):
        return ("seizure end", BARE_END) if ends else ("left out", "it names no seizure")
    if ends:
        return "seizure end", "it names the end of a seizure"
    if "?" in text or _DOUBT.search(whole):
        return "uncertain", "it doubts the seizure, so its windows are left out"
    return "seizure", "it names a seizure"


def names_a_start(text: str) -> bool:
    return bool(re.search(r"onset|start|beg[ia]n|(^|_)on(_|$)", words_of(text)))
