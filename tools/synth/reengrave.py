"""Make cases for the judge from any MusicXML, engraved by MuseScore 3.

    python -m tools.synth.reengrave SCORES FOLDER --first 76 --count 24
    python -m tools.measure.judge scores --corpus FOLDER

The pages are clean, but their music is more varied than a corpus of scans can be.
"""

import json
import os
import subprocess
from pathlib import Path
from random import Random

import click
from lxml import etree

from tools.measure.judge.music import parse

BARS = 30


@click.command()
@click.argument("scores", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
@click.option("--first", default=0, help="Skip so many of the shuffled scores.")
@click.option("--count", default=24)
def reengrave(scores: Path, folder: Path, first: int, count: int) -> None:
    """Engrave the opening bars of some of the .mxl files in SCORES."""
    files = sorted(scores.rglob("*.mxl"))
    Random(5).shuffle(files)
    jobs = []
    for file in files[first : first + count]:
        case = folder / "scores" / file.stem
        case.mkdir(parents=True, exist_ok=True)
        root = parse(file)
        for measure in root.xpath(f"part/measure[position() > {BARS}]"):
            measure.getparent().remove(measure)
        truth = case / "truth.musicxml"
        truth.write_bytes(etree.tostring(root, xml_declaration=True, encoding="UTF-8"))
        jobs.append({"in": str(truth), "out": str(case / "scan.pdf")})
    (folder / "jobs.json").write_text(json.dumps(jobs))
    offscreen = os.environ | {"QT_QPA_PLATFORM": "offscreen"}
    command = ["mscore3", "--force", "--job", str(folder / "jobs.json")]
    subprocess.run(command, env=offscreen, capture_output=True, check=True)


if __name__ == "__main__":
    reengrave()
