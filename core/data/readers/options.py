"""What a user can say about their files, and how much of them is accepted."""

from typing import Literal

from pydantic import Field

from ...formats import Frozen

MOST_UPLOAD_MB = 2000
MOST_UNPACKED_BYTES = 8 * 10**9
MOST_BYTES_IN_MEMORY = 2 * 10**9
MOST_TEXT_BYTES = 500 * 10**6
MOST_FILES = 50_000
MOST_NESTED_ZIPS = 3
MOST_FOLDER_DEPTH = 16

Layout = Literal["auto", "columns", "channel-rows", "rows", "stream", "features"]
LAYOUTS = {
    "auto": "work it out",
    "columns": "samples down the rows, one channel a column",
    "channel-rows": "one channel a row",
    "rows": "one recording a row",
    "stream": "one channel, several values a line",
    "features": "a ready table of features",
}
LabelsFrom = Literal["auto", "manifest", "column", "annotations", "folder", "prefix"]


class ReadOptions(Frozen):
    # The rate of files that do not state one, and the rate to bring all files to.
    fs: float | None = Field(default=None, gt=0, le=1e6, title="The sampling rate")
    resample: float | None = Field(default=None, ge=1, le=20_000, title="The rate to resample to")
    layout: Layout = "auto"
    decimal: Literal[".", ","] | None = None
    # A column's name, or its number from 1.
    label_column: str | None = None
    # The variable of a .mat or .npz file, or the sheet of a workbook.
    variable: str | None = None
    channels: tuple[str, ...] = ()
    # The unit of files that do not state one.
    unit: str | None = None
    labels_from: LabelsFrom = "auto"
    # Corrections, by file.
    labels: dict[str, str] = Field(default_factory=dict)
    subjects: dict[str, str] = Field(default_factory=dict)
    # New names for labels. Two that get one name become one class.
    class_names: dict[str, str] = Field(default_factory=dict)
    # Seconds. Annotated recordings are cut into windows of 5 s unless this says otherwise.
    window: float | None = Field(default=None, ge=0.1, le=3600, title="The window")
    # Keep every recording uncut, labelled or not, as prediction needs.
    whole: bool = False
