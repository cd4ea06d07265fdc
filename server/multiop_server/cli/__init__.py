"""The `multiop` command."""

import gc
import sys
from importlib.metadata import version
from typing import Annotated

import typer

from multiop_protocol import MultiopError
from multiop_server.cli import (
    bridge,
    contests,
    demo,
    export,
    import_log,
    init,
    keys,
    mirror,
    report,
    score,
    serve,
)
from multiop_server.cli.terminal import complain, show_log

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.command()(demo.demo)
app.command()(init.init)
app.command()(contests.contests)
app.command()(serve.serve)
app.command()(score.score)
app.command("import")(import_log.import_log)
app.command()(export.export)
app.command()(report.report)
app.command()(bridge.bridge)
app.command()(mirror.mirror)
app.command()(keys.keys)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"multiop {version('multiop')}")
        raise typer.Exit


@app.callback()
def _main(
    context: typer.Context,
    show_version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """A real-time network server for multi-operator amateur radio contests.

    See it work with `multiop demo`. Run your own station with `multiop serve`.
    """
    show_log(brief_faults=context.invoked_subcommand == "serve")


def main() -> None:
    gc.set_threshold(20_000)  # At the default, collections slow the loading of a long log.
    sys.setswitchinterval(0.001)  # A verdict waits this long, several times, for a busy thread.
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors="replace")  # A Windows pipe has a code page.
    try:
        app(prog_name="multiop")
    except MultiopError as error:
        complain(str(error))
        sys.exit(1)
