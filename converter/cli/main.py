"""The `unscan` command, and how each kind of fault ends it."""

import os
import sys
from collections.abc import Sequence

import click

from converter.cli.app import app
from converter.cli.batch import batch
from converter.cli.clean import clean
from converter.cli.console import complain, prepare_process
from converter.cli.convert import convert
from converter.cli.plan import plan
from converter.cli.stitch import stitch
from converter.cli.teach import teach
from converter.conversion.outcome import describe, status_of
from converter.runtime.tuning import tune_process
from exporters.errors import UsageError

INTERRUPTED = 130  # as shells report SIGINT
INTERRUPTION = "Interrupted. No file was left half written."


@click.group(
    commands=[app, convert, clean, stitch, teach, batch, plan],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(package_name="unscan")
def unscan() -> None:
    """Turn scanned drawings and sheet music back into editable files."""


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status."""
    if arguments is None:
        tune_process()
        sys.unraisablehook = _end_on_lost_interrupt
    prepare_process()
    try:
        return int(unscan.main(arguments, "unscan", standalone_mode=False) or 0)
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
        return UsageError.exit_status
    except click.UsageError as error:
        command = error.ctx.command_path if error.ctx else "unscan"
        complain(f"{error.format_message()} See {command} --help.")
        return UsageError.exit_status
    except (click.Abort, KeyboardInterrupt):
        complain(INTERRUPTION)
        return INTERRUPTED
    except Exception as error:
        complain(describe(error))
        return status_of(error)


def _end_on_lost_interrupt(lost: "sys.UnraisableHookArgs") -> None:
    """Python prints and drops a Ctrl-C that lands in a callback from C, as LLVM makes many."""
    if isinstance(lost.exc_value, KeyboardInterrupt):
        complain(INTERRUPTION)
        os._exit(INTERRUPTED)
    sys.__unraisablehook__(lost)
