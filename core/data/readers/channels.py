"""Decide which of a file's channels are EEG. The same rules apply to every format."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

from ...base.errors import InputError
from ...base.text import listing, words_of
from ..account import AS_SET, LEFT_OUT
from ..electrodes import derivation, is_electrode
from .options import ReadOptions

# Each pattern matches a whole word. LOC, ROC, ACC and the like match only without a number, since
# with one they could equally be contacts of a depth electrode.
_NOT_EEG = {
    "cardiac activity": r"e[ck]g\w*|hr|heart\w*|puls\w*|plet\w*|ppg\d*|bvp|ibi|beat",
    "eye movement": r"[hvlr]?eog\w*|loc|roc|luc|rlc|lue|e[12]_[ma][12]",
    "muscle activity": r"[lr]?emg\w*|chin\d*|legs?",
    "breathing": r"resp\w*|thor(ax|acic)?|abd(o\w*)?|chest|(air)?flow|nasal|snore|breath\w*"
    r"|cannula|png|s[ap]_?o2|osat|(et)?co2",
    "motion": r"acc(el\w*|[xyz])?|gyro\w*|mag[xyz]|mot|motion|position|xyz",
    "signal quality": r"cq|eq|quality|impedance|interpolated|battery|hsi|head_?band\w*|validation",
    "a counter or clock": r"counter|index|time_?stamps?|packet|sample_(no|number|count)",
    "markers": r"mkr?\d*|marker\w*|events?\d*|trig\w*|stim?\d*|status|photic\w*|annotations?",
    "band power": r"pow|pm|delta|theta|alpha|beta|gamma",
    "another sensor": r"vns|dc\d+|aux\d*|other|analog|digital|^temp$|temperature|rectal|gsr\d*|eda"
    r"|erg\d|bursts|suppr",
}
_PATTERNS = {what: re.compile(rf"(^|_)({words})(_|$)") for what, words in _NOT_EEG.items()}
_INPUT = re.compile(r"^(eeg|pol)[ _]+|-(ref\d?|le|avg?)$", re.IGNORECASE)
_CONTACT = re.compile(r"(\D+?)[ _]?(\d{1,3})")
_SPARE = re.compile(r"E|X\d+(/BP\d)?|(BP|BN|PG)\d|(DC|DIF|EXG|MISC|INPUT) ?\d+|0V|A?AV|BN|SD")
_SPARE_INPUT = "not EEG: a spare amplifier input"
ONLY_CHOICE = "but the file has no EEG channel"
_TEN_TWENTY = {
    "FP1", "FP2", "F7", "F3", "FZ", "F4", "F8", "C3", "CZ", "C4", "P3", "PZ", "P4", "O1", "O2",
}  # fmt: skip

RoleAndReason = tuple[str, str]


def non_eeg_kind(name: str) -> str | None:
    """What a channel with this name records, or None if it may be EEG."""
    words = words_of(name)
    return next((what for what, pattern in _PATTERNS.items() if pattern.search(words)), None)


def channel_roles(
    file: str, names: Sequence[str], flagged: Mapping[str, str], options: ReadOptions, kind: str
) -> list[RoleAndReason]:
    """Each channel's role, and the reason for it.

    `flagged` holds the reasons that the file itself gives for leaving channels out. An empty reason
    confirms that the channel is EEG.
    """
    if options.channels and options.layout != "channel-files":
        needed = _needed(file, options.channels, tuple(names))
        return [
            ("signal", AS_SET) if index in needed else (LEFT_OUT, "not among the chosen channels")
            for index in range(len(names))
        ]
    plain = [name for name in names if not non_eeg_kind(name)]
    typed = sum(name.upper().startswith("EEG ") for name in plain) > len(plain) / 2
    roles = [_guess(name, flagged, typed) for name in names]
    for index, input_role in _amplifier_inputs(names).items():
        if names[index] not in flagged and not non_eeg_kind(names[index]):
            roles[index] = input_role
    if all(role == LEFT_OUT for role, _ in roles) and not any(map(flagged.get, names)):
        roles = [("signal", f"{reason}, {ONLY_CHOICE}") for _, reason in roles]
    asked = (options.role_of(kind, name) for name in names)
    roles = [
        (role, AS_SET) if role in ("signal", LEFT_OUT) else guess
        for role, guess in zip(asked, roles, strict=True)
    ]
    if all(role == LEFT_OUT for role, _ in roles):
        raise InputError(
            f"{file} has no usable EEG channel among {listing(names, 8)}.",
            "Name the channels to use with {channels}.",
            [file],
        )
    return roles


def _guess(name: str, flagged: Mapping[str, str], others_are_typed: bool) -> RoleAndReason:
    if name in flagged:
        return (
            (LEFT_OUT, flagged[name]) if flagged[name] else ("signal", "its type is intracranial")
        )
    if (what := non_eeg_kind(name)) and not (is_electrode(name) and what == "cardiac activity"):
        return LEFT_OUT, f"not EEG: its name indicates {what}"
    if is_electrode(name):
        return "signal", "named as an electrode"
    if others_are_typed and not name.upper().startswith("EEG "):
        return LEFT_OUT, "not marked as EEG, unlike the other channels"
    return "signal", "assumed to be EEG"


def _amplifier_inputs(names: Sequence[str]) -> dict[int, RoleAndReason]:
    """Roles for amplifier inputs. Nihon Kohden marks both spare ones and depth contacts as POL."""
    bare = [_INPUT.sub("", name.strip()).upper() for name in names]
    numbers = defaultdict(set)
    for match in filter(None, map(_CONTACT.fullmatch, bare)):
        numbers[match[1]].add(int(match[2]))
    has_scalp = _is_scalp_set(bare, numbers)
    # Where depth electrodes are lettered V, W, X and so on, X is one of them.
    is_lettered = any(len(numbers.get(letter, ())) > 3 for letter in "UVWY")
    input_roles = {}
    for index, (name, label) in enumerate(zip(names, bare, strict=True)):
        is_pol, contact = name.upper().startswith("POL "), _CONTACT.fullmatch(label)
        is_spare = _SPARE.fullmatch(label) and not (is_lettered and contact and contact[1] == "X")
        is_numbered = label.isdecimal() and name.strip() != label
        if label.startswith("$") or (has_scalp and (is_spare or is_numbered)):
            input_roles[index] = LEFT_OUT, _SPARE_INPUT
        elif is_pol and contact and len(numbers[contact[1]]) > 1 and not is_electrode(name):
            input_roles[index] = "signal", "numbered like the contacts of an electrode"
        elif is_pol and not is_electrode(name) and (has_scalp or label == "E"):
            input_roles[index] = LEFT_OUT, _SPARE_INPUT
    return input_roles


def _is_scalp_set(labels: Sequence[str], numbers: Mapping[str, set[int]]) -> bool:
    """Whether these are scalp electrodes, and not depth electrodes lettered F, C or P.

    The contacts of a depth electrode are numbered consecutively, and there is no Fz.
    """
    sites = {label.partition("-")[0] for label in labels} & _TEN_TWENTY
    has_shafts = any(
        {1, 2, 3, 4} <= numbers.get(stem, set()) for stem in ("FP", "F", "C", "P", "O")
    )
    return len(sites) > 1 and (not has_shafts or not sites.isdisjoint(("FZ", "CZ", "PZ")))


def _needed(file: str, wanted: Sequence[str], names: tuple[str, ...]) -> set[int | None]:
    derivations = {name: derivation(name, names) for name in wanted}
    if missing := [name for name, pair in derivations.items() if pair is None]:
        raise InputError(
            f"{file} has no channel {listing(missing)}. Choose from {listing(names, 40)}."
        )
    return {index for pair in derivations.values() for index in pair or ()}
