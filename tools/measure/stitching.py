"""What stitching costs in accuracy: python -m tools.measure.stitching CORPUS/drawings/*

Each case is converted whole, and again after being cut 3 by 3 and stitched.
"""

import tempfile
from dataclasses import replace
from pathlib import Path

import click
import numpy as np

import exporters
from converter.drawing.options import DrawingOptions
from converter.drawing.pipeline import read_page
from converter.page.load import load_page
from converter.page.stitch import Stitched, stitch
from converter.page.stitch.poses import Pose, corners, fitted, moved, turn_of
from converter.runtime.arrays import Floats
from exporters.model.drawing import Drawing
from exporters.model.placement import placed
from exporters.model.scan_frame import ScanFrame
from tools.measure.judge.drawing import compare
from tools.measure.judge.tally import Tally
from tools.synth.part_scans import PartScan, cut

OPTIONS = DrawingOptions(text=False)
ASTRAY = 50  # pixels


@click.command()
@click.argument("cases", nargs=-1, type=click.Path(exists=True, path_type=Path))
@click.option("--seed", default=0)
def trial(cases: tuple[Path, ...], seed: int) -> None:
    print("| Case | Parts placed | Worst error, px | Entity, whole | Entity, stitched |")
    print("|---|--:|--:|--:|--:|")
    before = after = Tally()
    for case in cases:
        page = load_page(next(case.glob("scan.*")))
        whole, parts = read_page(page, OPTIONS), cut(page, seed=seed)
        stitched, joined, error = stitch([part.page for part in parts]), None, np.nan
        if stitched.sheet:
            to_scan, error = misplacement(parts, stitched)
            joined = _laid_on(whole, read_page(stitched.sheet, OPTIONS), to_scan)
        one, other = _entity(case, whole), _entity(case, joined)
        before, after = before + one, after + other
        figures = f"{len(stitched.poses)} | {error:.2f} | {one.f1:.3f} | {other.f1:.3f}"
        print(f"| {case.name} | {figures} |", flush=True)
    print(f"| all | | | {before.f1:.3f} | {after.f1:.3f} |")


def misplacement(parts: list[PartScan], stitched: Stitched) -> tuple[Pose, float]:
    """The rigid way from the sheet to the scan, and the farthest that a part's corner is off.

    The way is that of most parts, since the twins of a symmetrical drawing may change places.
    """
    outline = corners(parts[0].page.gray.shape)
    found = np.array([moved(pose, outline) for pose in stitched.poses.values()])
    true = np.array([moved(parts[index].pose, outline) for index in stitched.poses])

    def misses(pose: Pose) -> Floats:
        return np.asarray(np.abs(moved(pose, found) - true).max(axis=1))

    most = max((misses(fitted(*pair)) < ASTRAY for pair in zip(found, true, strict=True)), key=sum)
    to_scan = fitted(found[most], true[most])
    return to_scan, float(misses(to_scan).max())


def _laid_on(whole: Drawing, joined: Drawing, to_scan: Pose) -> Drawing:
    """The judge expects the scan's own origin, which a stitched sheet cannot know."""
    own, scan = ScanFrame.of(joined), ScanFrame.of(whole)
    factor = turn_of(to_scan) * own.factor / scan.factor
    offset = (complex(moved(to_scan, np.array(own.offset))) - scan.offset) / scan.factor
    entities = (
        replace(entity, shape=placed(entity.shape, factor.conjugate(), offset.conjugate()))
        for entity in joined.entities
    )
    return replace(whole, entities=tuple(entities))


def _entity(case: Path, drawing: Drawing | None) -> Tally:
    if drawing is None:
        return compare(case / "truth.dxf", None)["entity"]
    with tempfile.TemporaryDirectory() as folder:
        exporters.write(drawing, Path(folder, "result.dxf"))
        return compare(case / "truth.dxf", Path(folder, "result.dxf"))["entity"]


if __name__ == "__main__":
    trial()
