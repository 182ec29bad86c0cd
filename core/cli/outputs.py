"""Write a command's output files, without ever overwriting a file of the user's."""

import itertools
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ..base import disk
from ..base.errors import InputError
from .flags import Running, Talk, Writing

if TYPE_CHECKING:
    from ..data.dataset import Dataset
    from ..data.recording_info import RecordingInfo
    from ..experiments.study.file import Study
    from ..export.script import Loading


def protect_inputs(
    outputs: Sequence[Path | None], data: Sequence[str | None], *files: str | Path
) -> None:
    """Refuse any output that would replace one of `files`, or a file of the datasets in `data`."""
    from ..data.readers import files_read

    data_files = (file for place in _places(data) for file in files_read(place))
    disk.check_outputs(outputs, itertools.chain(map(Path, files), data_files))


def check_events_dir(folder: Path | None, data: Sequence[str | None]) -> None:
    """Detections written among the data could replace annotations, or be read as annotations."""
    _check_folder(folder, data, "--events-dir", "detections would be mistaken for annotations")


def check_annotations_dir(folder: Path | None, data: Sequence[str | None]) -> None:
    _check_folder(folder, data, "--annotations", "its files would be mistaken for recordings")


def check_event_files(
    folders: Iterable[Path], recordings: Sequence["RecordingInfo"], inputs: Sequence[Path] = ()
) -> None:
    """Call this after reading the data, and before the long work starts."""
    from ..events.szcore import event_paths

    for folder in folders:
        disk.check_folder(folder, paths := event_paths(recordings))
        if inputs:
            disk.check_outputs([folder / p for p in paths if (folder / p).exists()], inputs)


def check_events_file(path: Path) -> None:
    """Check the output of `detect EDF TSV`. Its folder need not exist yet."""
    if path.suffix.lower() != ".tsv":
        raise InputError(
            f"The second argument is the events file to write, but {path} does not end in .tsv. "
            "To scan several recordings, give their folder."
        )
    disk.check_folder(path.parent, ())
    disk.check_documents([path])


def check_one_recording(path: Path, data: str, dataset: "Dataset") -> None:
    """Check that the data gives one events file, and was not annotated by the one at `path`."""
    from ..data.account import LEFT_OUT
    from ..data.recording_info import RecordingInfo
    from ..events.szcore import event_paths

    if (count := len(event_paths(map(RecordingInfo.of, dataset.uncut)))) > 1:
        raise InputError(
            f"{data} holds {count:,} recordings, and a SzCORE events file describes one. Give "
            "--events-dir for a file each, or --events for all of them in one table."
        )
    # The output of an earlier run is left out when the data is read, and may be replaced.
    used = {Path(role.name).name for role in dataset.account if role.role != LEFT_OUT}
    if path.name in used:
        protect_inputs([path], [data])


def check_figures(folder: Path | None, data: Sequence[str | None], kinds: Sequence[str]) -> None:
    if folder:
        from ..export.for_print import check_exporter
        from ..export.write_up import check_figure_folder

        _check_folder(folder, data, "--figures", "captions would be mistaken for recordings")
        check_figure_folder(folder, kinds)
        check_exporter()


def check_talk(talk: Talk) -> None:
    if talk.slides is None:
        for option, value in vars(talk).items():
            if value is not None and value is not False:
                raise InputError(
                    f"--{option.replace('_', '-')} is for the slides. "
                    "Add --slides F.pptx, or leave it out."
                )
    elif talk.slides.suffix.lower() != ".pptx":
        raise InputError(
            f"PowerPoint would not open {talk.slides}. Give --slides a name ending in .pptx."
        )
    if talk.prevalence is not None and not 1e-6 <= talk.prevalence < 1:
        raise InputError(
            f"--prevalence is {talk.prevalence:g}. Give a proportion of at least 0.000001 and "
            "below 1, such as 0.01 for 1 in 100."
        )


def check_writing(
    writing: Writing,
    kinds: Sequence[str],
    data: Sequence[str | None],
    given: Sequence[str | Path | None],
    running: Running,
    slides: Path | None = None,
) -> None:
    """Check every output path before the long work starts.

    `kinds` are the kinds of result to be written, and `given` are inputs other than the data,
    such as method files.
    """
    inputs = [*filter(None, given), *(running.plugin or ())]
    protect_inputs([writing.report, writing.study, writing.script, slides], data, *inputs)
    disk.check_documents([writing.report, writing.script, slides])
    if writing.write_up:
        from ..export.for_print import missing_exporter
        from ..export.write_up import check_write_up

        _check_folder(
            writing.write_up, data, "--write-up", "tables would be mistaken for recordings"
        )
        check_write_up(writing.write_up, kinds, with_figures=not missing_exporter())
    check_figures(writing.figures, data, kinds)


def write_outputs(
    writing: Writing,
    study: "Study",
    running: Running,
    data: "Loading | None" = None,
    test: "Loading | None" = None,
) -> None:
    """Figures are written last, because only they need a browser, which may be missing."""
    from ..api import studies
    from ..export.script import as_python

    real_names = writing.real_names
    if writing.study:
        study.save(writing.study, real_names=real_names)
    if writing.report:
        from ..export.report import html_report

        disk.write_document(writing.report, html_report(study, real_names))
    if writing.script:
        plugins = [str(path) for path in running.plugin or ()]
        script = as_python(study.comparison, data, test, plugins, experiments=study.experiments)
        disk.write_document(writing.script, script)
    if writing.write_up:
        try:
            studies.write_up(study, writing.write_up, real_names=real_names)
        except InputError as error:
            studies.write_up(study, writing.write_up, figures=False, real_names=real_names)
            print(f"Note: The write-up has no figures. {error}", file=sys.stderr)
    if writing.figures:
        studies.save_figures(study, writing.figures, real_names=real_names)


def _check_folder(folder: Path | None, data: Sequence[str | None], flag: str, risk: str) -> None:
    if folder is None:
        return
    disk.check_folder(folder, ())
    target = folder.resolve()
    for place in map(Path.resolve, _places(data)):
        if target == place.parent if place.is_file() else target.is_relative_to(place):
            raise InputError(
                f"{folder} is among the recordings, where {risk}. "
                f"Give {flag} a folder outside them."
            )


def write_events(
    folder: Path, texts: Mapping[str, str | bytes], data: Sequence[str | None]
) -> None:
    protect_inputs([folder / name for name in texts if (folder / name).exists()], data)
    disk.write_files(folder, texts)


def write_events_file(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    disk.write_document(path, text)


def _places(data: Sequence[str | None]) -> Iterator[Path]:
    from ..data.catalog import CATALOG
    from ..experiments.entries import source_of
    from ..runtime.folders import data_folder

    sources = (source_of(text) for text in data if text)
    return (data_folder() / s if s in CATALOG else disk.expanded(s) for s in sources)
