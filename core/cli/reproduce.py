"""The command that sets each paper's claims beside our scores."""

from typing import Annotated

import typer

from ..base.errors import InputError
from ..base.table_text import Rows
from .flags import Output, Running, with_shared_flags


@with_shared_flags
def reproduce(
    running: Running,
    output: Output,
    paper: Annotated[
        list[str] | None, typer.Argument(help="The papers' presets; all by default.")
    ] = None,
    seed: Annotated[int, typer.Option(help="The random seed.")] = 0,
    full: Annotated[
        bool, typer.Option("--full", help="Use the full datasets instead of subsets.")
    ] = False,
    show_tables: Annotated[
        bool, typer.Option("--tables", help="Also reproduce the paper's tables.")
    ] = False,
    show_assumptions: Annotated[
        bool,
        typer.Option(
            "--assumptions",
            help="Also run other plausible readings of each paper, which takes minutes.",
        ),
    ] = False,
) -> None:
    """Compare each paper's claimed accuracy with ours, under its protocol and held out."""
    from ..data.datasets.loading import load_named
    from ..papers import PAPERS
    from ..papers.readings import specification_curve
    from ..papers.reproduction import NotRun, Reproduction, data_for, each_reproduction
    from ..reporting.exhibits import redone_tables
    from ..reporting.of_assumptions import EFFECTS_NOTE, WHAT_A_READING_IS, AssumptionsReport
    from ..runtime import progress

    if unknown := [name for name in paper or () if name not in PAPERS]:
        raise InputError(
            f"There is no paper named {unknown[0]!r}. Choose from {', '.join(PAPERS)}."
        )
    papers = [PAPERS[name] for name in paper or PAPERS]
    data = {
        name: data_for(claim, full) for chosen in papers for name, claim in chosen.claims.items()
    }
    with running.started():
        rows = [*each_reproduction(data, seed)][-1].values()
        reproduced = [row for row in rows if isinstance(row, Reproduction)]
        redone = [
            (row.name, exhibit)
            for row in reproduced
            if show_tables and row.name in PAPERS and not row.is_simulated
            for exhibit in redone_tables(row.name, load_named(data[row.name]), seed)
        ]
        varied = [row.name for row in reproduced if show_assumptions and row.name in PAPERS]
        reports = [
            AssumptionsReport(specification_curve(name, load_named(data[name]), seed))
            for name in progress.track(varied, "Running other readings")
        ]
    absent = dict.fromkeys(row.paper.dataset for row in reproduced if row.is_simulated)
    content = {
        "results": [row.to_dict() for row in reproduced],
        "not_run": [row.to_dict() for row in rows if isinstance(row, NotRun)],
        "tables": [
            {"method": name, "title": e.title, "rows": _without_nan(e.to_rows())}
            for name, e in redone
        ],
        "assumptions": [row for report in reports for row in report.curve.to_dicts()],
        "effects": [row for report in reports for row in report.curve.effect_dicts()],
        "warnings": [
            f"Simulated data was used in place of {name}. Download it with `fetch {name}`."
            for name in absent
        ],
    }
    output.give(
        content,
        [row.to_row() for row in rows],
        *(f"{row.name}: {row.note}" for row in rows),
        *(
            item
            for name, e in redone
            for item in (f"\n{name}, {e.title}. {e.caption}", e.to_rows(), *e.contradictions)
        ),
        *(item for report in reports for item in (f"\n{report.paragraph}", report.effect_rows)),
        *([EFFECTS_NOTE, WHAT_A_READING_IS] if reports else []),
    )


def _without_nan(rows: Rows) -> Rows:
    return [
        {column: cell if cell == cell else None for column, cell in row.items()} for row in rows
    ]
