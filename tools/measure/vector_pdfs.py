"""Print the truth of each case to PDF with LibreCAD, read that back, and score it.

    python -m tools.measure.vector_pdfs ../shared/corpus/drawings

LibreCAD prints arcs as runs of chords, broken lines dash by dash and text as strokes, all on a
grid of 1,200 dpi, so nothing comes back merely by being copied.
"""

import math
import os
import subprocess
import tempfile
import time
from collections import defaultdict
from pathlib import Path

import click
from ezdxf.filemanagement import readfile

import converter
import exporters
from tools.measure.judge.drawing import compare
from tools.measure.judge.tally import Tally

FOLDER = click.Path(file_okay=False, path_type=Path)


def print_to_pdf(truth: Path, pdf: Path) -> None:
    """At full size, without the layer that only tells the judge where lettering is."""
    document = readfile(truth)
    for entity in document.modelspace().query('*[layer=="IGNORE"]'):
        entity.destroy()
    # LibreCAD takes its paper from the file, whatever its options say.
    centre = complex(document.header.custom_vars.get("centre"))
    size = math.ceil(2 * centre.real), math.ceil(2 * centre.imag)
    document.paperspace().page_setup(size, margins=(0, 0, 0, 0))
    document.header["$PLIMMIN"], document.header["$PLIMMAX"] = (0, 0), size
    document.saveas(dxf := pdf.with_suffix(".dxf"))  # LibreCAD names the PDF after it
    settings = ["-m", "-s", "1", "-f", "0,0,0,0"]  # black, 1:1, no margins
    environment = os.environ | {"QT_QPA_PLATFORM": "offscreen"}
    command = ["librecad", "dxf2pdf", *settings, "-t", str(pdf.parent), str(dxf)]
    subprocess.run(command, env=environment, check=True, capture_output=True)


def row(name: str, figures: dict[str, Tally]) -> str:
    return f"{name:30} " + "  ".join(f"{key} {t.f1:.3f}" for key, t in figures.items() if t.wanted)


@click.command(help=__doc__)
@click.argument("cases", type=FOLDER)
@click.option("--only", default="", help="Cases whose name contains this.")
@click.option("--keep", type=FOLDER, help="Keeps the PDFs, to be used again, and the results.")
@click.option("--text/--no-text", default=True, help="Whether to read the lettering.")
def main(cases: Path, only: str, keep: Path | None, text: bool) -> None:
    totals: dict[str, Tally] = defaultdict(Tally)
    with tempfile.TemporaryDirectory() as scratch:
        folder = keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        for truth in sorted(cases.glob(f"*{only}*/truth.dxf".replace("**", "*"))):
            pdf = folder / f"{truth.parent.name}.pdf"
            if not pdf.exists():
                print_to_pdf(truth, pdf)
            start = time.process_time()
            exporters.write(converter.read_drawing(pdf, text=text), pdf.with_suffix(".dxf"))
            seconds = time.process_time() - start
            figures = compare(truth, pdf.with_suffix(".dxf"))
            click.echo(f"{row(pdf.stem, figures)}  {seconds:.1f} CPU s")
            for name, tally in figures.items():
                totals[name] += tally
    click.echo(row("TOTAL", totals))


if __name__ == "__main__":
    main()
