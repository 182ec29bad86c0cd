"""Post-ictal heart rate (Al-Aweel et al. 1999), from PhysioNet's binary beat annotations."""

import numpy as np

from ...base.arrays import Array
from .bonn import BONN
from .declaration import Declaration, Layout, RemoteFile

_TICKS_PER_SECOND = 200
_BEAT_CODES = {*range(1, 14), 25, 30, 34, 35, 38, 41}
_SKIP, _TEXT = 59, 63
_SERVER = "https://physionet.org/files/szdb/1.0.0/"
_FILES = (
    ("sz01.ari", 16_836, "82c9594fc750c392d952854172b5a8fba1324582bc09299bdb872b69ab96a666"),
    ("sz02.ari", 26_788, "e764e35f91038fa97ae871aafe800ecddf3ef1ec3cc83d62d400e74fa9a38b64"),
    ("sz03.ari", 32_786, "0f78718a2a41336eec270e6cc7bf1d98c05e352d586fdbd493e50c2a61d56161"),
    ("sz04.ari", 12_460, "7bd064ee7efa2507c9701375c8a131472a3241e81e8b9fb73b1be0a054cd9ae5"),
    ("sz05.ari", 16_234, "a99c2fc2804f19aec12bb3b498fc24e7413abd30e0c86763661501bbff59edbc"),
    ("sz06.ari", 25_534, "f2c5a99747faf224459ce6a22fbaa1ff1aa70e314c44e1764d9d3b456471b942"),
    ("sz07.ari", 35_396, "332d04185463fe08689d2d0b58540aef05fa1c640d789f4dcb0cf88ee6b5142c"),
)


def rr_intervals(content: bytes) -> Array:
    """The RR intervals in ms, as one row. Each 16-bit word is a 6-bit code and a 10-bit step."""
    words = np.frombuffer(content, "<u2").tolist()
    beats, now, at = [], 0, 0
    while at < len(words) and words[at]:
        code, step = divmod(words[at], 1024)
        at += 1
        if code == _SKIP:
            high, low = words[at : at + 2]
            now += (high << 16 | low) - (high >> 15 << 32)
            at += 2
        elif code == _TEXT:
            at += (step + 1) // 2
        elif code < _SKIP:
            now += step
            if code in _BEAT_CODES:
                beats.append(now)
    if at >= len(words) or len(beats) < 2:
        raise ValueError("it ends early")
    return np.diff(beats)[None] * 1000 / _TICKS_PER_SECOND


SZDB = Declaration(
    name="szdb",
    title="Post-ictal heart rate",
    about="The beat-to-beat intervals of seven records from people with partial epilepsy.",
    classes={"SZ": "heart rate"},
    recorded="It was recorded by ECG.",
    caveat="szdb holds heart rate, not EEG: one RR interval a beat, so time counts beats. It has "
    "one class, and serves for Table 7 of Hussain 2018, which sets it against Bonn.",
    citation="Al-Aweel et al. 1999, Neurology 53, 1590; served by PhysioNet.",
    cites=("alaweel1999", "goldberger2000"),
    terms="PhysioNet asks that you cite the paper and PhysioNet; its page gives the licence.",
    layout=Layout(r"(sz)\d\d\.ari", 7, 1.0, ("RR",), rr_intervals, "ms"),
    downloads=tuple(RemoteFile(*file, (_SERVER + file[0],)) for file in _FILES),
)
SZDB_BONN = Declaration(
    name="szdb-bonn",
    title="Heart rate and Bonn seizures",
    about="Seven series of heartbeat intervals and the 100 recordings of Bonn's set S.",
    classes={"SZ": SZDB.classes["SZ"], "S": BONN.classes["S"]},
    recorded="One class was recorded by ECG, and the other by intracranial EEG.",
    caveat="szdb-bonn sets heart rate against EEG, as Table 7 of Hussain 2018 does. A classifier "
    "separates two kinds of signal, not two conditions.",
    citation=f"{SZDB.citation} {BONN.citation}",
    cites=(*SZDB.cites, *BONN.cites),
    terms=f"{SZDB.terms} For Bonn: {BONN.terms}",
    joins=(SZDB.name, BONN.name),
)
