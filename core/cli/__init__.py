"""The command line. Its commands, flags and JSON keys stay the same from release to release."""

import io
import sys

import typer

from ..base.errors import InputError
from . import analyse, dashboard, datasets, models, reproduce, studies

app = typer.Typer(
    help="Compare ways to classify epileptic EEG. With no command, open the dashboard.",
    add_completion=False,
    pretty_exceptions_enable=False,
)
for command in (
    dashboard.app,
    datasets.fetch,
    datasets.info,
    datasets.features,
    datasets.folds,
    analyse.run,
    analyse.compare,
    *studies.COMMANDS,
    reproduce.reproduce,
    datasets.surrogates,
    models.detect,
    models.train,
    models.predict,
):
    app.command()(command)


def main(arguments: list[str] | None = None) -> None:
    arguments = sys.argv[1:] if arguments is None else arguments
    if not arguments or (arguments[0].startswith("-") and arguments[0] != "--help"):
        arguments = ["app", *arguments]
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A name that the terminal cannot show must not end the run.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        app(arguments, prog_name="seizurelab")
    except (InputError, OSError) as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
