"""Join overlapping scans of one sheet, given in any order and any way up."""

from collections.abc import Sequence
from dataclasses import dataclass

from converter.page.scan import Page
from converter.page.stitch.adjustment import adjust
from converter.page.stitch.arrangement import arrange
from converter.page.stitch.mosaic import compose, framed
from converter.page.stitch.parts import prepare
from converter.page.stitch.poses import Poses


@dataclass(frozen=True)
class Stitched:
    """Parts are known by their places in the list that was given."""

    sheet: Page | None  # None unless two parts fit together
    poses: Poses
    left_out: dict[int, str]  # with the reason


def stitch(pages: Sequence[Page]) -> Stitched:
    """The sheet has the finest resolution among its parts, and the first part's way up."""
    finest = max(pages, key=lambda page: page.dpi)
    parts = prepare(pages, finest.dpi)
    poses, left_out = arrange(parts)
    if not poses:
        return Stitched(None, poses, left_out)
    poses = adjust([part.coarse for part in parts], poses)
    poses = adjust([part.fine for part in parts], poses, elastic=True)
    poses, shape = framed(parts, poses)
    sheet = Page(compose(parts, poses, shape), finest.dpi, finest.dpi_assumed, "sheet")
    return Stitched(sheet, poses, left_out)
