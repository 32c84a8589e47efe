"""`unscan app`: its options."""

import os
import sys
import threading
from pathlib import Path

import click

from converter.cli import options
from converter.cli.console import say


@click.command(short_help="Convert and correct scans in the browser.")
@click.argument("scans", metavar="[SCAN...]", nargs=-1, type=options.FILE)
@click.option("--port", type=click.IntRange(0, 65535), metavar="N", help="0 takes a free one.")
@click.option("--no-browser", is_flag=True, help="Only print the address.")
@click.option(
    "--folder",
    metavar="DIR",
    type=click.Path(path_type=Path),
    help="Where jobs are kept, instead of your data folder.",
)
def app(scans: tuple[Path, ...], port: int | None, no_browser: bool, folder: Path | None) -> int:
    """Open the app: drop a scan, correct what is wrong, and save.

    It runs on this computer alone, and prints its address.
    """
    import webbrowser

    from converter.app.server import serve

    def announce(address: str) -> None:
        click.echo(address)
        say("unscan is at this address. Your work is saved as you go, and Ctrl-C stops it.")
        if not no_browser:
            # Some browsers do not return until they are closed.
            threading.Thread(target=webbrowser.open, args=[address]).start()

    serve(announce, scans, folder=folder, port=port)
    return 0


def without_console() -> int:
    """What a desktop shortcut starts. On Windows it has no streams."""
    from converter.cli.main import main

    with Path(os.devnull).open("w") as nowhere:
        sys.stdout, sys.stderr = sys.stdout or nowhere, sys.stderr or nowhere
        return main(["app", *sys.argv[1:]])
