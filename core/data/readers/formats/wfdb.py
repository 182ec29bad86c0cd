"""PhysioNet's WFDB records, with the annotations of their .atr file."""

from ...dataset import Event
from ..files import File
from ..parsed import Parsed
from .libraries import reading_with


def read_wfdb(file: File, parsed: Parsed) -> None:
    marks = None
    with reading_with("wfdb", file) as wfdb:
        assert file.path
        path = file.path.resolve()
        record = wfdb.read_record(path.with_suffix(""), layout="uniform")
        header = record.metadata
        if (listed := path.with_suffix(".atr")).is_file():
            annotations = wfdb.read_annotations(listed)
            marks = tuple(
                Event(
                    float(sample / (annotations.fs or header.fs)), 0.0, note.strip("(\0 ") or symbol
                )
                for sample, symbol, note in zip(
                    annotations.sample, annotations.symbol, annotations.aux_note, strict=True
                )
            )
            parsed.notes.append(f"its annotations were read from {listed.name}")
    parsed.format = "WFDB"
    parsed.add(
        record.signals.values.T,
        [signal.name or "EEG" for signal in header.signals],
        [signal.units for signal in header.signals],
        fs=float(header.fs),
        annotations=marks,
        started=str(header.base_datetime) if header.base_datetime else None,
    )
