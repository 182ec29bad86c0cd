"""A section of a write-up on a page, and the write-up as a download."""

from core import exports
from core.errors import InputError
from core.study.file import Study
from core.writeup.files import write_up_files
from core.writeup.for_print import missing_exporter
from core.writeup.latex import latex_table
from core.writeup.section import Section
from ui.components.charts import show_chart
from ui.components.messages import cautions, note, warn
from ui.components.tables import download, show_table
from ui.state.visitor import visitor


def show_section(section: Section, owner: object) -> None:
    """All but its summary. Its figures are kept for as long as it is of the same `owner`."""
    for item in section.figures:
        show_chart(visitor().keep((owner, item.name), item.draw))
    for table in section.tables:
        show_table(table.rows, table.name, numbers=table.numbers, latex=latex_table(table))
        note(table.caption)
    warn(section.notices)
    cautions([notice for notice in section.notices if notice.level != "warning"])


def download_write_up(study: Study) -> None:
    download(
        "Write-up",
        lambda: exports.to_zip(_write_up(study)),
        "seizurelab-write-up.zip",
        help="LaTeX tables, a methods paragraph and BibTeX. "
        + (
            missing_exporter() or "With every figure as PDF, SVG and PNG, which takes some seconds."
        ),
    )


def _write_up(study: Study) -> dict[str, str | bytes]:
    try:
        return write_up_files(study, True)
    except InputError as error:
        return write_up_files(study, False) | {"no-figures.txt": f"{error}\n"}
