"""All the files of a write-up, by their paths."""

from ..exports import to_csv
from ..study.file import Study
from .for_print import figure_files
from .latex import document, latex_table
from .paragraph import methods_text
from .sections import sections_of


def write_up_files(study: Study, with_figures: bool) -> dict[str, str | bytes]:
    sections, text = sections_of(study), methods_text(study)
    files: dict[str, str | bytes] = {
        "results.tex": document(sections, with_figures),
        "methods.tex": text.latex,
        "methods.txt": text.plain,
        "references.bib": text.bibtex,
    }
    for table in (table for section in sections for table in section.tables):
        files[f"tables/{table.name}.tex"] = latex_table(table)
        files[f"tables/{table.name}.csv"] = to_csv(table.numbers or table.rows)
    drawn = figure_files(sections) if with_figures else {}
    return files | {f"figures/{name}": content for name, content in drawn.items()}
